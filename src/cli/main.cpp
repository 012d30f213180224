#include <CLI/CLI.hpp>
#include <algorithm>

#include "base/errors.hpp"
#include "cli/command_keys.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "cli/typed_words.hpp"
#include "cli/version.hpp"
#include "keyring/hsm/process_end.hpp"
#include "suci/keys/key_import.hpp"

namespace sidf::cli {
namespace {

/// The subcommands' flags. Parsing a command line runs its subcommand.
class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", version_line());
    app_.require_subcommand(0, 1);
    app_.footer(
        concat("Why does a SIM not register? Give the core's keys, and the SUCI or the log that holds it:\n"
               "  sidf deconceal --explain --key /etc/open5gs/udm.yaml SUCI\n"
               "  sidf scan --key /etc/open5gs/udm.yaml amf.log\n\n"
               "`sidf help COMMAND` has a command's flags and examples.\n",
               exit_codes));
    add_config(add("serve", "Run the service; SIGHUP reloads, SIGTERM drains", serve, config_file_,
                   {"-c /etc/sidf/sidf.yaml"}),
               config_file_)
        ->required();
    add_check();
    add_deconceal();
    add_scan();
    add_inspect();
    add_conceal();
    add_keygen();
    add_keys();
  }

  int run(std::vector<std::string> words) {
    if (words.empty()) {
      print_raw_notice(app_.help());
      return exit_usage;
    }
    if (words[0] == "help") {
      words.erase(words.begin());
      words.resize(std::min<std::size_t>(words.size(), 1));
      if (!words.empty() && words[0] == "help") words.clear();
      words.emplace_back("--help");
    }
    const bool is_command = std::find(commands_.begin(), commands_.end(), words[0]) != commands_.end();
    if (!is_command && app_.get_option_no_throw(words[0]) == nullptr) throw SetupError(meant_command(words, commands_));
    try {
      app_.parse(std::vector(words.rbegin(), words.rend()));
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      throw SetupError(error.what(), "; see `sidf help", is_command ? " " + words[0] : "", "`");
    }
    return exit_code_;
  }

 private:
  static constexpr std::string_view exit_codes =
      "Exit codes: 0 done, 1 a SUCI was refused or scan found none, 2 bad usage or configuration.";

  template <typename Options>
  CLI::App* add(const char* name, const char* description, int (*command)(const Options&), const Options& options,
                std::initializer_list<std::string_view> examples) {
    commands_.emplace_back(name);
    std::string footer = "Examples:\n";
    for (const std::string_view example : examples) footer += concat("  sidf ", name, " ", example, "\n");
    return app_.add_subcommand(name, description)
        ->footer(concat(footer, "\n", exit_codes))
        ->callback([this, command, &options] { exit_code_ = command(options); });
  }

  /// A file's name goes into results and logs too, so a key in its place must be stopped at once.
  static CLI::Option* as_file(CLI::Option* option) {
    return option->type_name("FILE")->each([](const std::string& name) {
      if (may_be_a_key(name)) throw SetupError(key_was_typed);
    });
  }

  static int deconceal_with_all_keys(const DeconcealOptions& typed) {
    DeconcealOptions options = typed;
    take_key_files(options.sucis, options.keys);
    return deconceal(options);
  }

  static int scan_with_all_keys(const ScanOptions& typed) {
    ScanOptions options = typed;
    take_key_files(options.files, options.keys);
    return scan(options);
  }

  static CLI::Option* add_config(CLI::App* command, std::string& file, const char* description = "The configuration") {
    return as_file(command->add_option("-c,--config", file, description));
  }

  static CLI::Option* add_key_options(CLI::App* command, KeyOptions& keys) {
    CLI::Option* config = add_config(command, keys.config_file, "Take the keys from this sidf configuration");
    const auto store = [&keys](const std::vector<std::string>& files) {
      keys.key_files.assign(files.begin(), files.end());
    };
    return as_file(
               command->add_option_function<std::vector<std::string>>(
                   "--key", store, "A private key's file, a core's file with keys, or a folder of them; repeatable"))
        ->allow_extra_args(false)
        ->excludes(config);
  }

  /// CLI11 would read a leading zero as octal.
  template <typename Number>
  static CLI::Option* add_number(CLI::App* command, const char* name, Number& value, std::uint64_t min,
                                 std::uint64_t max, const char* description) {
    const auto decimal = [min, max](std::string& text) {
      const auto number = parse_decimal(text, max);
      if (!number || *number < min) return concat("must be a whole number from ", min, " to ", max);
      text = std::to_string(*number);
      return std::string();
    };
    return command->add_option(name, value, description)->type_name("N")->transform(CLI::Validator(decimal, ""));
  }

  void add_check() {
    CLI::App* command =
        add("check", "Validate all that serve would, without listening", check, check_, {"-c /etc/sidf/sidf.yaml"});
    add_key_options(command, check_.keys);
    const auto store = [this](const std::vector<std::string>& files) {
      check_.ue_files.assign(files.begin(), files.end());
    };
    as_file(command->add_option_function<std::vector<std::string>>("--ue", store, "A UE's settings; repeatable"));
  }

  void add_deconceal() {
    CLI::App* command = add("deconceal", "Print the SUPI of each SUCI", deconceal_with_all_keys, deconceal_,
                            {"suci-0-208-93-0-0-0-00007488    # the null scheme needs no key",
                             "--explain --key /etc/open5gs/udm.yaml 'SUCI or a log line'", "--key hnet <sucis.txt"});
    add_key_options(command, deconceal_.keys);
    command->add_option("SUCI", deconceal_.sucis,
                        "In any form, or a paste that holds one; - or none is standard input");
    command->add_flag("--json", deconceal_.json, "One JSON object a line, for refusals too");
    command->add_flag("--explain", deconceal_.explain,
                      "Show the fields and the step that failed, and try the other keys");
  }

  void add_scan() {
    CLI::App* command = add("scan", "Find and open every SUCI in logs and captures", scan_with_all_keys, scan_,
                            {"--key /etc/open5gs/udm.yaml amf.log n2.pcapng", "--key hnet --annotate <amf.log"});
    add_key_options(command, scan_.keys);
    as_file(
        command->add_option("FILE", scan_.files, "A log or a capture, compressed or not; - or none is standard input"));
    CLI::Option* json = command->add_flag("--json", scan_.json, "One JSON object a line");
    CLI::Option* annotate =
        command->add_flag("--annotate", scan_.annotate, "Copy the text through, with the SUPI after each SUCI")
            ->excludes(json);
    command->add_flag("--summary", scan_.summary, "Print counts in place of rows, and no identity")->excludes(annotate);
  }

  void add_inspect() {
    CLI::App* command = add("inspect", "Show a SUCI's fields and its other forms; needs no key", inspect, inspect_,
                            {"suci-0-208-93-0-0-0-00007488", "01 02 f8 39 f0 ff 00 00 00 00 47 88"});
    command->add_option_function<std::vector<std::string>>(
        "SUCI",
        [this](const auto& words) {
          inspect_.suci_given = true;
          inspect_.suci = join(words, " ");
        },
        "In any form, or a paste that holds one; - or none is standard input");
    add_config(command, inspect_.config_file, "A configuration whose home_networks settle an ambiguous SUCI");
    command->add_flag("--json", inspect_.json, "Print JSON");
  }

  void add_conceal() {
    CLI::App* command =
        add("conceal", "Make SUCIs from a SUPI, as a UE would", conceal, conceal_,
            {"imsi-001010123456789 --scheme null", "imsi-001010123456789 -c sidf.yaml --key-id 1 --form nas"});
    command->add_option("SUPI", conceal_.supi, "Such as imsi-001010123456789 or nai-user@example.com")->required();
    CLI::Option* config =
        add_config(command, conceal_.keys.config_file, "Take the public key of --key-id from this configuration");
    command->add_option("--public-key", conceal_.public_key, "The home network's public key: a file, or hex")
        ->type_name("KEY")
        ->excludes(config);
    command->add_option("--scheme", conceal_.scheme, "null, A, B, mlkem768 or mlkem768-x25519");
    add_number(command, "--scheme-id", conceal_.scheme_id, 12, 15, "The id of an ML-KEM scheme, 12 to 15");
    add_number(command, "--key-id", conceal_.key_id, 0, 255, "The key's id, 0 to 255");
    add_number(command, "--mnc-digits", conceal_.mnc_digits, 2, 3,
               "The length of the IMSI's MNC; by default from home_networks, else 2");
    command->add_option("--routing-indicator", conceal_.routing_indicator,
                        "By default the first in home_networks, else 0");
    command->add_option("--form", conceal_.form, "The form of the SUCI; by default string")
        ->check(CLI::IsMember({"string", "nai", "nas"}));
    add_number(command, "-n,--count", conceal_.count, 1, 1'000'000'000,
               "How many to make, each with a fresh ephemeral key");
    command->add_flag("--increment", conceal_.increment, "Count the MSIN up from one SUCI to the next");
  }

  void add_keygen() {
    CLI::App* command = add("keygen", "Make a key file, and print its configuration line and public key", keygen,
                            keygen_, {"--scheme A --id 3 -o 3.pem -c sidf.yaml"});
    command->add_option("--scheme", keygen_.scheme, "A, B, mlkem768 or mlkem768-x25519")->required();
    command->add_option("-o,--out", keygen_.file, "The file to create, with mode 0600")
        ->type_name("FILE")
        ->required()
        ->each([](const std::string& name) {
          // The file is new, so only its form tells a key from a name that holds a fingerprint.
          if (looks_like_key(name)) throw SetupError(key_was_typed);
        });
    add_config(command, keygen_.config_file, "Add the key to this configuration, which is made if there is none");
    command->add_option("--seen-as", keygen_.seen_as, "The file's path for the service, if that runs in a container")
        ->type_name("PATH");
    add_number(command, "--key-id,--id", keygen_.id, 0, 255, "The key's id, 0 to 255; by default 1");
    add_number(command, "--scheme-id", keygen_.scheme_id, 12, 15, "The id of an ML-KEM scheme, 12 to 15");
  }

  void add_keys() {
    CLI::App* command = add("keys", "List the public keys, for people, UEs and SIM cards", keys, keys_,
                            {"--key hnet", "-c sidf.yaml --id 1 --format ueransim"});
    add_key_options(command, keys_.keys)->allow_extra_args();
    CLI::Option* format = command->add_option("--format", keys_.format, "By default table")
                              ->check(CLI::IsMember({"table", "json", "ueransim", "packetrusher", "pysim"}));
    command
        ->add_flag_callback(
            "--json", [this] { keys_.format = "json"; }, "Short for --format json")
        ->excludes(format);
    add_number(command, "--key-id,--id", keys_.ids, 0, 255, "Only these keys, in this order");
    command->add_option("--network", keys_.network, "Only the keys that serve this PLMN (001-01) or realm");
  }

  CLI::App app_{"sidf turns a 5G concealed identifier (SUCI) back into the permanent one (SUPI).", "sidf"};
  std::vector<std::string_view> commands_;
  int exit_code_ = exit_usage;
  std::string config_file_;
  CheckOptions check_;
  DeconcealOptions deconceal_;
  ScanOptions scan_;
  InspectOptions inspect_;
  ConcealCommandOptions conceal_;
  KeygenOptions keygen_;
  KeysOptions keys_;
};

int run_command_line(const std::vector<std::string>& typed) {
  std::vector<std::string> words;
  try {
    words = with_octets_joined(typed);
    return CommandLine().run(words);
  } catch (const std::exception& error) {
    print_notice(without_typed_keys(error.what(), words));
    return exit_usage;
  }
}

}  // namespace
}  // namespace sidf::cli

int main(int argc, char** argv) {
  const int exit_code = sidf::cli::run_command_line({argv + std::min(argc, 1), argv + argc});
  sidf::keyring::hsm::end_process_if_in_use(exit_code);
  return exit_code;
}

#include <CLI/CLI.hpp>
#include <algorithm>

#include "base/errors.hpp"
#include "cli/commands.hpp"
#include "cli/file_arguments.hpp"
#include "cli/terminal.hpp"
#include "cli/typed_words.hpp"
#include "cli/version.hpp"
#include "keyring/hsm/hsm.hpp"
#include "server/daemon/process.hpp"
#include "suci/keys/key_text.hpp"

namespace sidf::cli {
namespace {

/// The subcommands' flags. Parsing a command line runs its subcommand.
class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", version_line(), "Print the version, the commit and the libraries in use");
    app_.require_subcommand(0, 1);
    app_.footer(
        concat("A SUCI is the concealed identifier that a UE sends. The SUPI is the permanent one, usually the IMSI.\n"
               "Turning a SUCI into its SUPI is called opening it.\n\n"
               "If a SIM does not register, start with the core's own file:\n"
               "  sidf scan --key /etc/open5gs/udm.yaml amf.log               # which SUCIs did the UE send?\n"
               "  sidf deconceal --explain --key /etc/open5gs/udm.yaml SUCI   # why does this one fail?\n"
               "  sidf check --key /etc/open5gs/udm.yaml --ue ue.yaml         # do the core and the UE fit?\n\n"
               "`sidf help COMMAND` shows a command's flags and examples, and `man sidf` says more.\n",
               exit_codes("a SUCI was refused, scan found none, or check found a key or a UE that does not fit")));
    add_config(add("serve", "Run the service. SIGHUP reloads it, and SIGTERM stops it gracefully", serve, config_file_,
                   {"-c /etc/sidf/sidf.yaml"}),
               config_file_, "The configuration to serve")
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
  static std::string exit_codes(std::string_view meaning_of_1) {
    return concat("\nExit code 0: success\nExit code 1: ", meaning_of_1,
                  "\nExit code 2: bad usage, a bad configuration, or a file that cannot be read");
  }

  static void add_exit_codes(CLI::App* command, std::string_view meaning_of_1) {
    command->footer(command->get_footer() + exit_codes(meaning_of_1));
  }

  static constexpr const char* about_suci = "A SUCI in any form, or text that holds one; - or none is standard input";
  static constexpr const char* about_scheme_id = "The protection scheme id of an ML-KEM key, 12 to 15";

  template <typename Options>
  CLI::App* add(const char* name, const char* description, int (*command)(const Options&), const Options& options,
                std::initializer_list<std::string_view> examples) {
    commands_.emplace_back(name);
    std::string footer = "Examples:\n";
    for (const std::string_view example : examples) footer += concat("  sidf ", name, " ", example, "\n");
    return app_.add_subcommand(name, description)->footer(footer)->callback([this, command, &options] {
      exit_code_ = command(options);
    });
  }

  /// Refuses a key that was typed in place of a file's name. The name would else show in results and logs.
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

  static CLI::Option* add_config(CLI::App* command, std::string& file, const char* description) {
    return as_file(command->add_option("-c,--config", file, description));
  }

  static CLI::Option* add_files(CLI::App* command, const char* name, std::vector<std::filesystem::path>& files,
                                const char* description) {
    const auto store = [&files](const std::vector<std::string>& names) { files.assign(names.begin(), names.end()); };
    return as_file(command->add_option_function<std::vector<std::string>>(name, store, description));
  }

  /// Adds `-c`, `--key` and `--map-path`, and returns `--key`. That takes one file at a time, so that it does not
  /// swallow the command's own arguments.
  static CLI::Option* add_key_options(
      CLI::App* command, KeyOptions& keys, const char* about_config = "Take the keys from this sidf configuration",
      const char* about_key = "Take the keys from a key file, a core's own file, or a folder; may be repeated") {
    CLI::Option* config = add_config(command, keys.config_file, about_config);
    CLI::Option* key =
        add_files(command, "--key", keys.key_files, about_key)->allow_extra_args(false)->excludes(config);
    const auto store = [&keys](const std::vector<std::string>& mappings) {
      for (const std::string& mapping : mappings) keys.paths.add(mapping);
    };
    command
        ->add_option_function<std::vector<std::string>>(
            "--map-path", store, "For a container's file: read its paths under SEEN from LOCAL; may be repeated")
        ->type_name("SEEN=LOCAL")
        ->allow_extra_args(false);
    return key;
  }

  /// Adds an option that is always decimal. CLI11 by itself would read `010` as octal.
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
        add("check", "Check a sidf configuration or a core's keys, and compare UEs with them", check, check_,
            {"-c /etc/sidf/sidf.yaml", "--key /etc/open5gs/udm.yaml --ue ue.yaml",
             "-c sidf.yaml --map-path /run/sidf=mounted    # a pod's configuration"});
    add_exit_codes(command, "the core cannot use a key, or a UE does not fit");
    add_key_options(command, check_.keys, "Check this configuration as serve would, without listening",
                    "Judge a core's own file as that core would load it")
        ->allow_extra_args();
    add_files(command, "--ue", check_.ue_files,
              "Compare a UERANSIM or PacketRusher file, or a card's EF.SUCI_Calc_Info; may be repeated");
  }

  void add_deconceal() {
    CLI::App* command = add("deconceal", "Print the SUPI of each SUCI", deconceal_with_all_keys, deconceal_,
                            {"suci-0-208-93-0-0-0-00007488    # the null scheme needs no key",
                             "--explain --key /etc/open5gs/udm.yaml 'SUCI or a log line'", "--key hnet <sucis.txt"});
    add_exit_codes(command, "a SUCI was refused");
    add_key_options(command, deconceal_.keys);
    command->add_option("SUCI", deconceal_.sucis, about_suci);
    command->add_flag("--json", deconceal_.json, "Print one JSON object a line, also for a refusal");
    command->add_flag("--explain", deconceal_.explain,
                      "Show the fields, name the step that failed, and try the other keys");
  }

  void add_scan() {
    CLI::App* command =
        add("scan", "Find and open every SUCI in logs, captures, folders and archives", scan_with_all_keys, scan_,
            {"--key /etc/open5gs/udm.yaml amf.log n2.pcapng", "--key hnet report.zip", "--key hnet --annotate <amf.log",
             "--summary /var/log/open5gs    # does this network conceal at all? Needs no key"});
    add_exit_codes(command, "no SUCI was found");
    add_key_options(command, scan_.keys);
    as_file(command->add_option("FILE", scan_.files,
                                "A log, a capture, a folder, or a zip or tar archive; - or none is standard input"));
    CLI::Option* json = command->add_flag("--json", scan_.json, "Print one JSON object a line");
    CLI::Option* summary = command->add_flag("--summary", scan_.summary,
                                             "Count the SUCIs by network, scheme and key id, and print no identity");
    command->add_flag("--annotate", scan_.annotate, "Copy the text through, with the SUPI after each SUCI")
        ->excludes(json)
        ->excludes(summary);
  }

  void add_inspect() {
    CLI::App* command = add("inspect", "Show a SUCI's fields and its other forms, without any key", inspect, inspect_,
                            {"suci-0-208-93-0-0-0-00007488", "01 02 f8 39 f0 ff 00 00 00 00 47 88"});
    const auto store = [this](const std::vector<std::string>& words) {
      inspect_.suci_given = true;
      inspect_.suci = join(words, " ");
    };
    command->add_option_function<std::vector<std::string>>("SUCI", store, about_suci);
    add_config(command, inspect_.config_file, "Use this configuration's home_networks to settle an ambiguous SUCI");
    command->add_flag("--json", inspect_.json, "Print one JSON object");
  }

  void add_conceal() {
    CLI::App* command =
        add("conceal", "Make SUCIs from a SUPI, as a UE would", conceal, conceal_,
            {"imsi-001010123456789 --scheme null", "imsi-001010123456789 --key /etc/open5gs/udm.yaml --key-id 1",
             "imsi-001010123456789 -c sidf.yaml --key-id 1 --form nas"});
    command->add_option("SUPI", conceal_.supi, "The identity, such as imsi-001010123456789 or nai-user@example.com")
        ->required();
    CLI::Option* key = add_key_options(command, conceal_.keys);
    command->add_option("--public-key", conceal_.public_key, "The home network's public key, as a file or in hex")
        ->type_name("KEY")
        ->excludes("--config")
        ->excludes(key);
    command->add_option("--scheme", conceal_.scheme, "The protection scheme: null, A, B, mlkem768 or mlkem768-x25519");
    add_number(command, "--scheme-id", conceal_.scheme_id, 12, 15, about_scheme_id);
    add_number(command, "--key-id", conceal_.key_id, 0, 255, "The key's id, 0 to 255");
    add_number(command, "--mnc-digits", conceal_.mnc_digits, 2, 3,
               "The length of the IMSI's MNC; by default as in home_networks, or else 2");
    command->add_option("--routing-indicator", conceal_.routing_indicator,
                        "The routing indicator; by default the first in home_networks, or else 0");
    command->add_option("--form", conceal_.form, "The form of the SUCI; by default string")
        ->check(CLI::IsMember({"string", "nai", "nas"}));
    add_number(command, "-n,--count", conceal_.count, 1, 1'000'000'000,
               "How many SUCIs to make, each with a fresh ephemeral key");
    command->add_flag("--increment", conceal_.increment, "Count the MSIN up from one SUCI to the next");
  }

  void add_keygen() {
    CLI::App* command =
        add("keygen", "Make a key for sidf or for another core, and print the lines that name it", keygen, keygen_,
            {"--scheme A --id 3 -o 3.pem -c sidf.yaml", "--for open5gs --scheme B --id 4 -o hnet/4.key",
             "--for open5gs --scheme A --from 1.hex -o hnet/1.key    # the same key, in Open5GS's form"});
    command->add_option("--scheme", keygen_.scheme, "The protection scheme: A, B, mlkem768 or mlkem768-x25519")
        ->required();
    command->add_option("-o,--out", keygen_.file, "The key file to create, with mode 0600; it is never overwritten")
        ->type_name("FILE")
        ->required()
        ->each([](const std::string& name) {
          // The file does not exist yet, and its name may hold a fingerprint. So only a whole key is refused here.
          if (looks_like_key(name)) throw SetupError(key_was_typed);
        });
    CLI::Option* config = add_config(command, keygen_.config_file,
                                     "Add the key to this sidf configuration, which is made if it is missing");
    CLI::Option* core = command
                            ->add_option("--for", keygen_.core,
                                         "Write the key as this core loads it: open5gs, free5gc, sd-core, oai or magma")
                            ->type_name("CORE")
                            ->excludes(config);
    as_file(command->add_option("--from", keygen_.old_key_file,
                                "Convert the key in this file, instead of making a new one"));
    command->add_option("--seen-as", keygen_.seen_as, "The path by which a service in a container finds the key file")
        ->type_name("PATH");
    add_number(command, "--key-id,--id", keygen_.id, 0, 255, "The key's id, 0 to 255; by default 1");
    add_number(command, "--scheme-id", keygen_.scheme_id, 12, 15, about_scheme_id)->excludes(core);
  }

  void add_keys() {
    CLI::App* command =
        add("keys", "List the public keys, for people, simulated UEs and SIM cards", keys, keys_,
            {"--key /etc/open5gs/udm.yaml", "-c sidf.yaml --id 1 --format ueransim", "--key hnet/1.key --format pem"});
    add_key_options(command, keys_.keys)->allow_extra_args();
    CLI::Option* format = command->add_option("--format", keys_.format, "The form of the list; by default table")
                              ->check(CLI::IsMember({"table", "json", "pem", "ueransim", "packetrusher", "pysim"}));
    command
        ->add_flag_callback(
            "--json", [this] { keys_.format = "json"; }, "The same as --format json")
        ->excludes(format);
    add_number(command, "--key-id,--id", keys_.ids, 0, 255, "List only the keys with these ids, in this order");
    command->add_option("--network", keys_.network, "List only the keys that serve this PLMN (001-01) or realm");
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
  for (const auto& notice : sidf::server::take_crypto_notices()) sidf::cli::print_notice("warning: " + notice.text);
  sidf::keyring::hsm::end_process_if_in_use(exit_code);
  return exit_code;
}

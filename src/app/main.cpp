#include <CLI/CLI.hpp>
#include <cstdio>

#include "app/command_keys.hpp"
#include "app/commands.hpp"
#include "app/terminal.hpp"
#include "base/version.hpp"

namespace sidf::app {
namespace {

/// The subcommands' flags. Parsing a command line runs its subcommand.
class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "sidf " + std::string(version));
    app_.require_subcommand(0, 1);
    app_.footer("Exit codes: 0 done, 1 a SUCI was refused or scan found none, 2 bad usage or configuration.");
    add_config(add("serve", "Run the service; SIGHUP reloads, SIGTERM drains", serve, config_file_), config_file_)
        ->required();
    add_config(add("check", "Validate all that serve would, without listening", check, config_file_), config_file_)
        ->required();
    add_deconceal();
    add_scan();
    add_inspect();
    add_conceal();
    add_keygen();
    add_keys();
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? exit_done : exit_usage;
    }
    if (app_.get_subcommands().empty()) std::cerr << app_.help();
    return exit_code_;
  }

 private:
  template <typename Options>
  CLI::App* add(const char* name, const char* description, int (*command)(const Options&), const Options& options) {
    return app_.add_subcommand(name, description)->callback([this, command, &options] {
      exit_code_ = command(options);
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
    return command->add_option("-c,--config", file, description)->type_name("FILE");
  }

  static void add_key_options(CLI::App* command, KeyOptions& keys) {
    CLI::Option* config = add_config(command, keys.config_file, "Take the keys from this sidf configuration");
    const auto store = [&keys](const std::vector<std::string>& files) {
      keys.key_files.assign(files.begin(), files.end());
    };
    command
        ->add_option_function<std::vector<std::string>>(
            "--key", store, "A private key, or a core's file with keys; repeatable. The null scheme needs none")
        ->type_name("FILE")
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

  void add_deconceal() {
    CLI::App* command = add("deconceal", "Print the SUPI of each SUCI", deconceal_with_all_keys, deconceal_);
    add_key_options(command, deconceal_.keys);
    command->add_option("SUCI", deconceal_.sucis,
                        "In any form, or a paste that holds one; - or none is standard input");
    command->add_flag("--json", deconceal_.json, "One JSON object a line, for refusals too");
    command->add_flag("--explain", deconceal_.explain,
                      "Show the fields and the step that failed, and try the other keys");
  }

  void add_scan() {
    CLI::App* command = add("scan", "Find and open every SUCI in logs and captures", scan_with_all_keys, scan_);
    add_key_options(command, scan_.keys);
    command->add_option("FILE", scan_.files, "A log or a capture, compressed or not; - or none is standard input");
    CLI::Option* json = command->add_flag("--json", scan_.json, "One JSON object a line");
    command->add_flag("--annotate", scan_.annotate, "Copy the text through, with the SUPI after each SUCI")
        ->excludes(json);
  }

  void add_inspect() {
    CLI::App* command = add("inspect", "Show a SUCI's fields and its other forms; needs no key", inspect, inspect_);
    command
        ->add_option("SUCI", inspect_.suci,
                     "In any form, or a paste that holds one; - reads a paste from standard input")
        ->required();
    add_config(command, inspect_.config_file, "A configuration whose home_networks settle an ambiguous SUCI");
    command->add_flag("--json", inspect_.json, "Print JSON");
  }

  void add_conceal() {
    CLI::App* command = add("conceal", "Make SUCIs from a SUPI, as a UE would", conceal, conceal_);
    command->add_option("SUPI", conceal_.supi, "Such as imsi-001010123456789 or nai-user@example.com")->required();
    CLI::Option* config =
        add_config(command, conceal_.config_file, "Take the public key of --key-id from this configuration");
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
    CLI::App* command =
        add("keygen", "Make a key file, and print its configuration line and public key", keygen, keygen_);
    command->add_option("--scheme", keygen_.scheme, "A, B, mlkem768 or mlkem768-x25519")->required();
    command->add_option("-o,--out", keygen_.file, "The file to create, with mode 0600")->type_name("FILE")->required();
    add_number(command, "--key-id,--id", keygen_.id, 0, 255, "The key's id, 0 to 255; by default 1");
    add_number(command, "--scheme-id", keygen_.scheme_id, 12, 15, "The id of an ML-KEM scheme, 12 to 15");
  }

  void add_keys() {
    CLI::App* command = add("keys", "List the public keys, for people, UEs and SIM cards", keys, keys_);
    add_config(command, keys_.config_file)->required();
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
  int exit_code_ = exit_usage;
  std::string config_file_;
  DeconcealOptions deconceal_;
  ScanOptions scan_;
  InspectOptions inspect_;
  ConcealCommandOptions conceal_;
  KeygenOptions keygen_;
  KeysOptions keys_;
};

}  // namespace
}  // namespace sidf::app

int main(int argc, char** argv) {
  try {
    return sidf::app::CommandLine().run(argc, argv);
  } catch (const std::exception& error) {
    sidf::app::print_notice(error.what());
    return sidf::app::exit_usage;
  }
}

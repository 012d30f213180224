#include "app/command_keys.hpp"

#include <algorithm>

#include "api/problem.hpp"
#include "app/terminal.hpp"
#include "core/self_test.hpp"
#include "key_sources/key_sources.hpp"
#include "service/process.hpp"

namespace sidf::app {
namespace {

std::string shell_word(std::string_view text) {
  const auto plain = [](char c) { return is_alphanumeric(c) || c == '/' || c == '.' || c == '-' || c == '_'; };
  if (std::all_of(text.begin(), text.end(), plain)) return std::string(text);
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string(1, c);
  return word + "'";
}

}  // namespace

std::shared_ptr<const KeySet> load_command_keys(const KeyOptions& options) {
  if (!options.config_file.empty()) {
    const Config config = load_config_for_command(options.config_file);
    run_self_test(config.backend);
    return config.keys;
  }
  std::vector<Key> keys;
  if (!options.key_files.empty()) {
    protect_secrets();
    std::vector<std::string> warnings;
    keys = load_loose_keys(options.key_files, fastest_backend(), warnings);
    for (const std::string& warning : warnings) print_notice("warning: " + warning);
    run_self_test(fastest_backend());
  }
  return std::make_shared<const KeySet>(std::move(keys), std::vector<ServedNetwork>());
}

std::string refusal_text(const Deconcealment& item, const KeyOptions& options) {
  const Fault& fault = item.fault.value();
  const bool wants_key = fault.cause == Cause::unknown_key || fault.cause == Cause::unsupported_scheme;
  const bool lacks_keys = wants_key && options.config_file.empty() && options.key_files.empty();
  return concat(api::problem_for(fault).cause, ": ", describe_fault(item),
                lacks_keys ? "; give the home network's private key with --key FILE" : "");
}

void suggest_scan_for_file(const std::string& argument, const KeyOptions& options) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(argument, unreadable)) return;
  std::string command = "sidf scan ";
  if (!options.config_file.empty()) command += concat("-c ", shell_word(options.config_file), " ");
  for (const auto& file : options.key_files) command += concat("--key ", shell_word(file.string()), " ");
  print_notice(
      concat(argument, " is a file; for the SUCIs in a capture or a log, type: ", command, shell_word(argument)));
}

}  // namespace sidf::app

#include "cli/terminal.hpp"

#include <algorithm>
#include <cstdio>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "keyring/sources/key_sources.hpp"
#include "keyring/sources/loose_keys.hpp"
#include "server/daemon/process.hpp"

namespace sidf::cli {

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw SetupError("cannot write to standard output: ", system_error_text());
  }
}

std::string notice_line(std::string_view message) { return concat("sidf: ", printable(message), "\n"); }

void print_raw_notice(std::string_view text) { static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr)); }

std::string shell_word(std::string_view text) {
  const auto plain = [](char c) { return is_alphanumeric(c) || c == '/' || c == '.' || c == '-' || c == '_'; };
  if (!text.empty() && std::all_of(text.begin(), text.end(), plain)) return std::string(text);
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string(1, c);
  return word + "'";
}

std::string field_table(const std::vector<report::Field>& fields) {
  constexpr std::size_t label_width = 19;
  std::string table;
  for (const report::Field& field : fields) {
    table.append(field.label).append(label_width - field.label.size(), ' ');
    table += std::visit([](const auto& value) { return concat(value, "\n"); }, field.value);
  }
  return table;
}

bool is_only_a_key(const std::string& file) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(file, unreadable) ||
      std::filesystem::file_size(file, unreadable) > finder::max_paste)
    return false;
  try {
    const SecretBytes content = read_file(file);
    const std::string_view text = as_text(content);
    // One that is encrypted or damaged must be reported as a key, not searched as a log.
    const bool is_pem_key = text.starts_with("-----BEGIN") && text.find("PRIVATE KEY-----") != std::string_view::npos;
    return (is_pem_key || keyring::holds_loose_keys(file, content)) && text.find("suci-") == std::string_view::npos &&
           !parse_suci(finder::read_paste(text, {}).suci);
  } catch (const SetupError&) {
    return false;
  }
}

server::Config load_config_for_command(const std::string& file) {
  server::protect_secrets();
  server::Config config;
  try {
    config = server::load_config(file);
  } catch (const SetupError&) {
    if (is_only_a_key(file) && !keyring::holds_core_keys(file))
      throw SetupError(file, " holds a key, and is no configuration: give deconceal, scan and keys `--key ", file, "`");
    if (!keyring::holds_core_keys(file)) throw;
    throw SetupError(file,
                     " holds another core's keys, and is no sidf configuration: give deconceal, scan and keys `--key ",
                     file, "` instead of -c, or name it under keys_from");
  }
  for (const std::string& warning : config.warnings) print_notice("warning: " + warning);
  return config;
}

}  // namespace sidf::cli

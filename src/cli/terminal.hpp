#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"
#include "report/descriptions.hpp"
#include "server/config/config.hpp"

namespace sidf::cli {

/// To standard output, at once. Throws SetupError if it cannot be written.
void print_result(std::string_view text);

/// `sidf: <message>` and a line end, safe for a terminal.
std::string notice_line(std::string_view message);

/// To standard error.
void print_raw_notice(std::string_view text);
inline void print_notice(std::string_view message) { print_raw_notice(notice_line(message)); }

/// Quoted if a shell needs it.
std::string shell_word(std::string_view text);

/// One `label  value` line for each field.
std::string field_table(const std::vector<report::Field>& fields);

/// Whether `--key` would take this file. A short log can pass for a key or quote one, so none with a SUCI counts.
bool is_only_a_key(const std::string& file);

/// For the commands that use keys without serving: protects the process, loads, and prints the keys' warnings.
server::Config load_config_for_command(const std::string& file);

}  // namespace sidf::cli

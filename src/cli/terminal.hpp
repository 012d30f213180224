#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/shell_word.hpp"
#include "base/text.hpp"
#include "report/descriptions.hpp"

// What the commands print. Results go to standard output, and notices, which are all else, to standard error.
namespace sidf::cli {

/// Writes and flushes. Throws SetupError if standard output cannot be written.
void print_result(std::string_view text);

/// Returns `sidf: <message>` and a line end, with control characters escaped.
std::string notice_line(std::string_view message);

/// Writes text as it is, such as lines from notice_line.
void print_raw_notice(std::string_view text);
inline void print_notice(std::string_view message) { print_raw_notice(notice_line(message)); }

void print_warnings(const std::vector<std::string>& warnings);

/// One `label  value` line for each field.
std::string field_table(const std::vector<report::Field>& fields);

}  // namespace sidf::cli

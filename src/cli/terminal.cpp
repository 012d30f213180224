#include "cli/terminal.hpp"

#include <cstdio>

#include "base/errors.hpp"
#include "base/file.hpp"

namespace sidf::cli {

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw SetupError("cannot write to standard output: ", system_error_text());
  }
}

std::string notice_line(std::string_view message) { return concat("sidf: ", printable(message), "\n"); }

void print_raw_notice(std::string_view text) { static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr)); }

void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) print_notice("warning: " + warning);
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

}  // namespace sidf::cli

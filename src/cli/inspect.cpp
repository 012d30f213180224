#include "base/errors.hpp"
#include "cli/command_keys.hpp"
#include "cli/terminal.hpp"
#include "finder/input/input.hpp"
#include "finder/paste.hpp"
#include "report/problem.hpp"

namespace sidf::cli {
namespace {

/// Stops once it is too long for a paste.
std::string standard_input_paste() {
  finder::Input input("-");
  Bytes text;
  for (ByteView block; text.size() <= finder::max_paste && !(block = input.read()).empty();) append(text, block);
  input.finish();
  return std::string(as_text(text));
}

}  // namespace

int inspect(const InspectOptions& options) {
  const auto served =
      options.config_file.empty() ? std::vector<ServedNetwork>() : server::load_home_networks(options.config_file);
  const finder::Paste paste = finder::read_paste(
      options.suci == "-" ? with_context("standard input", standard_input_paste) : options.suci, served);
  if (!paste.recognised.empty()) print_notice(concat("read as ", paste.recognised));
  report::Inspection inspection;
  if (const auto fault = paste.fault ? paste.fault : report::inspect_text(paste.suci, served, nullptr, inspection)) {
    print_notice(fault->reason);
    suggest_scan_for_file(options.suci, {.config_file = options.config_file});
    std::string problem;
    report::append_problem(problem, report::problem_for(*fault));
    if (options.json) print_result(concat(R"({"error":)", problem, "}\n"));
    return exit_refused;
  }
  print_result(options.json ? report::inspection_json(inspection, paste.recognised) + "\n"
                            : concat(field_table(inspection.fields), "\n", field_table(inspection.forms)));
  return exit_done;
}

}  // namespace sidf::cli

#include <unistd.h>

#include <utility>

#include "base/errors.hpp"
#include "cli/command_keys.hpp"
#include "cli/file_arguments.hpp"
#include "cli/terminal.hpp"
#include "finder/input/walk.hpp"
#include "finder/paste.hpp"
#include "report/problem.hpp"

namespace sidf::cli {
namespace {

/// Collects standard input, unpacked if need be. It stops once the text is too long for a paste.
class PasteCollector : public finder::InputVisitor {
 public:
  std::string text;

  void read(const std::string& /*name*/, finder::Input& input) override {
    if (input.kind() == finder::FileKind::capture) throw finder::InputError("is a capture; use `sidf scan`");
    if (!text.empty()) text += '\n';
    for (ByteView block; text.size() <= finder::max_paste && !(block = input.read()).empty();) text += as_text(block);
  }

  void on_warning(const std::string& /*name*/, std::string_view reason) override {
    print_notice(concat("warning: standard input: ", reason));
  }

  void on_error(const std::string& /*name*/, std::string_view reason) override {
    throw SetupError("standard input: ", reason);
  }
};

std::string text_to_inspect(const InspectOptions& options) {
  if (options.suci_given && options.suci != "-") return options.suci;
  PasteCollector collector;
  if (options.suci_given || isatty(STDIN_FILENO) != 1) finder::walk("-", collector);
  if (!options.suci_given && collector.text.empty())
    throw SetupError("inspect needs a SUCI, or a pipe to read; with - it reads what you type");
  return std::move(collector.text);
}

}  // namespace

int inspect(const InspectOptions& options) {
  const auto served =
      options.config_file.empty() ? std::vector<ServedNetwork>() : server::load_home_networks(options.config_file);
  const finder::Paste paste = finder::read_paste(text_to_inspect(options), served);
  if (!paste.recognised.empty()) print_notice(concat("read as ", paste.recognised));
  if (!paste.warning.empty()) print_notice(concat("warning: ", paste.warning));
  report::Inspection inspection;
  if (const auto fault = paste.fault ? paste.fault : report::inspect_text(paste.suci, served, nullptr, inspection)) {
    print_notice(fault->reason);
    suggest_scan_for_file(options.suci, {.config_file = options.config_file});
    std::string problem;
    report::append_problem(problem, report::problem_for(*fault));
    if (options.json) print_result(concat(R"({"error":)", problem, "}\n"));
    return exit_refused;
  }
  print_result(options.json ? report::inspection_json(inspection, paste) + "\n"
                            : concat(field_table(inspection.fields), "\n", field_table(inspection.forms)));
  return exit_done;
}

}  // namespace sidf::cli

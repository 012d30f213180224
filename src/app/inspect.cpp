#include "api/problem.hpp"
#include "app/commands.hpp"
#include "app/terminal.hpp"
#include "identity/forms.hpp"

namespace sidf::app {

int inspect(const InspectOptions& options) {
  const auto served =
      options.config_file.empty() ? std::vector<ServedNetwork>() : load_home_networks(options.config_file);
  Suci suci;
  if (const auto fault = read_suci(options.suci, served, suci)) {
    print_notice(fault->reason);
    std::string problem;
    api::append_problem(problem, api::problem_for(*fault));
    if (options.json) print_result(concat(R"({"error":)", problem, "}\n"));
    return exit_refused;
  }
  print_result(options.json ? api::inspection_json(suci, nullptr) + "\n"
                            : concat(field_table(api::describe_fields(suci, nullptr)), "\n",
                                     field_table(api::describe_forms(suci))));
  return exit_done;
}

}  // namespace sidf::app

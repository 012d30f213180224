#include "server/worker/outcome_report.hpp"

#include "base/log.hpp"
#include "base/text.hpp"
#include "server/access/audit_line.hpp"

namespace sidf::server {

void report_outcome(const Deconcealment& item, std::string_view text, OutcomeCounters& counters) {
  counters.add(labels_of(item));

  static log::Throttle refusals;
  if (item.fault) {
    refusals.write(log::Level::warn, [&] {
      return concat("SUCI refused with ", report::problem_for(*item.fault).cause, ": ", describe_fault(item),
                    log::shows_identities() ? concat("; suci=", text) : "");
    });
  } else if (log::enabled(log::Level::debug)) {
    log::write(log::Level::debug, concat("SUCI deconcealed with ",
                                         item.key != nullptr ? concat("key ", item.key->id_text()) : "the null scheme",
                                         log::shows_identities() ? concat("; supi=", item.supi, " suci=", text) : ""));
  }
}

}  // namespace sidf::server

#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "server/access/caller.hpp"
#include "server/telemetry/outcome_labels.hpp"
#include "suci/core/deconcealment.hpp"

namespace sidf::server {

/// Who sent a request.
struct Requester {
  std::string_view listener;
  const Caller* caller = nullptr;
  /// Of the request's token; empty unless that was verified.
  std::string_view subject;
};

OutcomeLabels labels_of(const Key& key);
OutcomeLabels labels_of(const Deconcealment& item);

/// Whether the SUCI has a key, or is passed through.
inline bool needs_audit_line(const Deconcealment& item) { return item.key != nullptr || !item.supi.empty(); }

/// Appends one JSON object and a line end, for a finished item.
void append_audit_line(std::string& out, const Requester& requester, const Deconcealment& item);

/// Gives lines their last two members. That is done where they are written, so that the numbers are in order.
class AuditNumbering {
 public:
  explicit AuditNumbering(std::string_view instance);

  /// `lines` are from append_audit_line. The result lasts until the next call.
  std::string_view number(std::string_view lines);

 private:
  std::string members_;
  std::uint64_t last_ = 0;
  std::string numbered_;
};

}  // namespace sidf::server

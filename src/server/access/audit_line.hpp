#pragma once

#include <cstdint>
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
  /// The `sub` claim of the request's access token. It is empty unless the token was verified.
  std::string_view subject;
};

/// The scheme, key id and result as metrics and audit lines name them.
OutcomeLabels labels_of(const Key& key);
OutcomeLabels labels_of(const Deconcealment& item);

/// A line is needed if one of our keys was chosen for the SUCI, whatever came of it, or if the null scheme gave a SUPI.
inline bool needs_audit_line(const Deconcealment& item) { return item.key != nullptr || !item.supi.empty(); }

/// Appends one JSON object and a line end, for a finished item.
void append_audit_line(std::string& out, const Requester& requester, const Deconcealment& item);

/// Adds `instance` and `sequence` to lines. Workers make lines on many threads, so this is left to the one thread that
/// writes them, and the numbers in the file are then in order.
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

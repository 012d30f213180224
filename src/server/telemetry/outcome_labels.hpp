#pragma once

#include <cstdint>
#include <optional>
#include <sidf/result.hpp>
#include <string>
#include <tuple>

namespace sidf::server {

/// How metrics and the audit trail name a deconcealment. A key id counts only if a key has it, so no SUCI can add a
/// series.
struct OutcomeLabels {
  /// Stands for the id of a key that serves any.
  static constexpr std::uint16_t any_key_id = 256;

  std::optional<std::uint8_t> scheme;
  std::optional<std::uint16_t> key_id;
  std::optional<Cause> cause;

  std::string scheme_text() const;
  std::string key_id_text() const;
  const char* result_text() const;

  bool operator<(const OutcomeLabels& other) const {
    return std::tie(scheme, key_id, cause) < std::tie(other.scheme, other.key_id, other.cause);
  }
};

}  // namespace sidf::server

#pragma once

#include <cstdint>
#include <optional>
#include <sidf/result.hpp>
#include <string>
#include <tuple>

namespace sidf::server {

/// How metrics and the audit trail name a deconcealment. `key_id` is set only if a configured key has that id, so
/// that a sender cannot create series at will.
struct OutcomeLabels {
  /// The `key_id` of a key that is configured with `id: any`.
  static constexpr std::uint16_t any_key_id = 256;

  std::optional<std::uint8_t> scheme;
  std::optional<std::uint16_t> key_id;
  /// Unset if the SUCI was opened.
  std::optional<Cause> cause;

  std::string scheme_text() const;
  std::string key_id_text() const;
  const char* result_text() const;

  bool operator<(const OutcomeLabels& other) const {
    return std::tie(scheme, key_id, cause) < std::tie(other.scheme, other.key_id, other.cause);
  }
};

}  // namespace sidf::server

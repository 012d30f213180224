#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sidf::server {

/// A path of Nudm_UEAuthentication with a SUCI, good or bad, where the subscriber's identity stands.
struct UeauPath {
  enum class Target : std::uint8_t {
    /// One of the three that TS 29.503 gives a `{supiOrSuci}`.
    suci_resource,
    other_resource,
    /// A server could take it for another route than it seems to be.
    ambiguous,
  };

  Target target;
  /// The apiRoot's, if it has one.
  std::string prefix;
  /// Percent-decoded.
  std::string suci;
  /// All that follows the SUCI's segment, with the query.
  std::string rest;

  std::string with_identity(std::string_view identity) const;
};

/// Empty unless the path is `.../nudm-ueau/v1/<SUCI>...`.
std::optional<UeauPath> find_suci_in_path(std::string_view path);

}  // namespace sidf::server

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sidf::server {

/// A path of Nudm_UEAuthentication that has a SUCI, valid or not, in the place of the subscriber's identity. The
/// members' examples are for `/core/nudm-ueau/v1/suci-1-a%2Eb/security-information-rg?x=1`.
struct UeauPath {
  enum class Target : std::uint8_t {
    /// One of the three resources whose path TS 29.503 gives a `{supiOrSuci}`.
    suci_resource,
    other_resource,
    /// A server could take the path for another route than it seems to be, as with `suci-.../../../healthz`.
    ambiguous,
  };

  Target target;
  /// The prefix of the apiRoot, which is usually empty: `/core`.
  std::string prefix;
  /// The identity, percent-decoded: `suci-1-a.b`.
  std::string suci;
  /// All that follows the prefix, as the caller wrote it: `/nudm-ueau/v1/suci-1-a%2Eb/security-information-rg?x=1`.
  std::string as_sent;

  /// The whole path, with `identity` escaped in the place of the SUCI.
  std::string with_identity(std::string_view identity) const;
};

/// The result is empty unless the path is `.../nudm-ueau/v1/<SUCI>...`.
std::optional<UeauPath> find_suci_in_path(std::string_view path);

/// Whether every server reads these segments of a path alike, and finds none of its APIs in them. That holds for
/// `/core/a` and for no segments at all, but not for `/a/..`, `/a;b` or `/nudm-sdm/v2`.
bool reads_one_way(std::string_view segments);

}  // namespace sidf::server

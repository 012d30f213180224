#include "server/gateway/ueau_path.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "server/http/percent_coding.hpp"
#include "suci/identity/forms.hpp"

namespace sidf::server {
namespace {

constexpr std::string_view ueau_root = "/nudm-ueau/v1/";
constexpr std::array<std::string_view, 3> suci_resources = {
    "/security-information/generate-auth-data", "/security-information-rg", "/prose-security-information/generate-av"};

/// Text that starts like a SUCI counts as one even if it is broken, so that the caller learns what is wrong with it.
/// Other text counts only if it is a valid SUCI, such as NAS octets in hex, since the standard lets any text be a SUPI.
bool is_meant_as_suci(std::string_view text) {
  std::string_view trimmed = trim(text);
  if (consume_prefix(trimmed, "suci-") || starts_like_nai(trimmed) || unwrap_free5gc_nai(trimmed)) return true;
  Suci suci;
  const MaybeFault fault = read_suci(text, {}, suci);
  return !fault || fault == mnc_awaits_msin;
}

/// Servers differ in how they read empty segments, `.` and `..`, escapes, `;`, `\` and `#`. A plain segment has none.
bool is_plain_segment(std::string_view segment) {
  return segment.find_first_not_of('.') != std::string_view::npos &&
         std::all_of(segment.begin(), segment.end(), [](char c) {
           return is_alphanumeric(c) || std::string_view("-._~:@=+,").find(c) != std::string_view::npos;
         });
}

/// Whether two segments in a row are the name and version of a 3GPP API, such as `nudm-sdm` and `v2`.
bool name_an_api(std::string_view name, std::string_view version) {
  return consume_prefix(name, "n") && name.find('-') != std::string_view::npos && consume_prefix(version, "v") &&
         is_digits(version, 1, 2);
}

UeauPath::Target target_of(std::string_view prefix, std::string_view resource) {
  using enum UeauPath::Target;
  if (!reads_one_way(prefix)) return ambiguous;
  if (std::find(suci_resources.begin(), suci_resources.end(), resource) != suci_resources.end()) return suci_resource;
  return reads_one_way(resource) ? other_resource : ambiguous;
}

}  // namespace

bool reads_one_way(std::string_view segments) {
  if (segments.empty()) return true;
  if (segments.ends_with('/') || !consume_prefix(segments, "/")) return false;
  for (std::string_view previous; !segments.empty();) {
    const std::string_view segment = consume_until(segments, '/');
    if (!is_plain_segment(segment) || name_an_api(previous, segment)) return false;
    previous = segment;
  }
  return true;
}

std::string UeauPath::with_identity(std::string_view identity) const {
  const std::size_t identity_end = std::min(as_sent.find_first_of("/?", ueau_root.size()), as_sent.size());
  return concat(prefix, ueau_root, percent_encoded(identity), std::string_view(as_sent).substr(identity_end));
}

std::optional<UeauPath> find_suci_in_path(std::string_view path) {
  const std::string_view route = path.substr(0, path.find('?'));
  const std::size_t root = route.find(ueau_root);
  if (root == std::string_view::npos) return std::nullopt;
  const std::size_t start = root + ueau_root.size();
  const std::size_t end = std::min(route.find('/', start), route.size());
  std::string identity = percent_decoded(route.substr(start, end - start));
  if (!is_meant_as_suci(identity)) return std::nullopt;
  const std::string_view prefix = route.substr(0, root);
  return UeauPath{target_of(prefix, route.substr(end)), std::string(prefix), std::move(identity),
                  std::string(path.substr(root))};
}

}  // namespace sidf::server

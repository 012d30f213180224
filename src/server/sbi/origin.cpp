#include "server/sbi/origin.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "server/net/address.hpp"

namespace sidf::server {

bool is_own_origin(std::string_view origin, std::string_view host, std::span<const std::string> hosts) {
  try {
    // The listener has no TLS, but the page has an https origin if a proxy in front of it ends TLS.
    const Origin page = Origin::parse(origin);
    const HostPort asked = HostPort::parse(host, page.tls ? 443 : 80);
    const auto is_asked = [&](std::string_view name) { return equals_ignoring_case(name, asked.host); };
    return is_asked(page.server.host) && page.server.port == asked.port &&
           (asked.family() != AF_UNSPEC || is_asked("localhost") || std::any_of(hosts.begin(), hosts.end(), is_asked));
  } catch (const SetupError&) {
    return false;
  }
}

}  // namespace sidf::server

#pragma once

#include <span>
#include <string>
#include <string_view>

namespace sidf::server {

/// Whether a browser's request, with these Origin and Host headers, comes from a page that this listener served.
///
/// The two headers must name the same host and port. That is not enough, because the owner of any web site can point
/// its name at this machine (DNS rebinding). So the host must also be an IP address, `localhost`, or one of `hosts`.
bool is_own_origin(std::string_view origin, std::string_view host, std::span<const std::string> hosts);

}  // namespace sidf::server

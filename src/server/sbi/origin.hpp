#pragma once

#include <span>
#include <string>
#include <string_view>

namespace sidf::server {

/// Whether a browser's request, with these Origin and Host headers, comes from a page that this listener served.
/// A name proves that only if it is `localhost` or in `hosts`, since its owner can point any other at this address.
bool is_own_origin(std::string_view origin, std::string_view host, std::span<const std::string> hosts);

}  // namespace sidf::server

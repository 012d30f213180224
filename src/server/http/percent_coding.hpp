#pragma once

#include <string>
#include <string_view>

namespace sidf::server {

/// Turns `a%2Fb` into `a/b`. A `%` without two hex digits stays as it is.
std::string percent_decoded(std::string_view text);

/// Escapes all but RFC 3986's unreserved characters, so that the text stays one segment of a path.
std::string percent_encoded(std::string_view text);

}  // namespace sidf::server

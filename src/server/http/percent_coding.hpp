#pragma once

#include <string>
#include <string_view>

namespace sidf::server {

/// A `%` without two hex digits stays as it is.
std::string percent_decoded(std::string_view text);

/// Encodes all but RFC 3986's unreserved characters and those in `also_kept`.
std::string percent_encoded(std::string_view text, std::string_view also_kept = "");

}  // namespace sidf::server

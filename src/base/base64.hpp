#pragma once

#include <optional>
#include <string_view>

#include "base/secret.hpp"

namespace sidf {

/// Reads either alphabet of RFC 4648, padded or not, and skips white space. Gives nothing if it is not base64.
std::optional<SecretBytes> decode_base64(std::string_view text);

}  // namespace sidf

#pragma once

#include <string>

#include "suci/crypto/openssl.hpp"

namespace sidf::test {

std::string base64url(std::string_view octets);

/// `Bearer <JWT>`. The signature is made as `algorithm` says, whatever `header` does; an empty one names `algorithm`.
std::string signed_bearer(EVP_PKEY& key, const std::string& algorithm, const std::string& claims,
                          const std::string& header);

}  // namespace sidf::test

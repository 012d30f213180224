#pragma once

#include "suci/crypto/kem.hpp"

// The two implementations that mlkem768_kem() chooses between.
namespace sidf {

/// This is asked at run time, so that a binary built against an older OpenSSL uses a newer one's ML-KEM.
bool openssl_has_mlkem();

const Kem& openssl_mlkem768_kem();
const Kem& builtin_mlkem768_kem();

}  // namespace sidf

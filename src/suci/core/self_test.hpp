#pragma once

#include "suci/crypto/kem.hpp"

namespace sidf {

/// Deconceals known SUCIs and damaged ones, in full vectors and alone. Throws SetupError on a wrong answer.
void run_self_test(Backend backend);

}  // namespace sidf

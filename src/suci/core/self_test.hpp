#pragma once

#include "suci/crypto/kem.hpp"

namespace sidf {

/// Deconceals known SUCIs and damaged ones with `backend`, both in a full batch and one by one, since a back end may
/// have other code for each. Throws SetupError on a wrong answer.
void run_self_test(Backend backend);

}  // namespace sidf

#pragma once

#include <sidf/suci.hpp>
#include <string>

#include "base/hex.hpp"
#include "suci/crypto/hash.hpp"

namespace sidf::report {

/// Names a concealed SUCI without giving it away. The audit trail, `inspect` and `scan` all show this digest, so that
/// one can be looked up in another. It is not for the null scheme, whose output could be guessed from it.
inline std::string audit_digest(const Suci& suci) { return to_hex(ByteView(sha256(suci.output)).first(16)); }

}  // namespace sidf::report

#pragma once

#include "base/bytes.hpp"

namespace sidf {

/// Whether the private half of this public key is in a specification or a public repository.
bool is_published_key(ByteView public_key);

/// Those of them that stop a start. The others only warn, since released configurations may hold them.
bool is_guarded_key(ByteView public_key);

}  // namespace sidf

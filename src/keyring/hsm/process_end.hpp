#pragma once

namespace sidf::keyring::hsm {

/// Call it last in main. If a PKCS#11 module was ever asked for, it gives open sessions a moment to close and ends the
/// process itself: the destructors that `exit` runs would pull the library from under a call, or hang in it.
void end_process_if_in_use(int exit_code);

}  // namespace sidf::keyring::hsm

#include "hsm/process_end.hpp"

namespace sidf::hsm {

void end_process_if_in_use(int /*exit_code*/) {}

}  // namespace sidf::hsm

#pragma once

#include <sidf/suci.hpp>
#include <string>
#include <string_view>

#include "base/bytes.hpp"
#include "suci/identity/fault.hpp"

namespace sidf {

/// Whether text starts as a SUPI does, such as with `imsi-` or `nai-`.
bool has_supi_prefix(std::string_view text);

/// Writes the SUPI that `suci` stands for, given its `plaintext`. Leaves `supi` empty on a fault.
MaybeFault write_supi(const Suci& suci, ByteView plaintext, std::string& supi);

/// Fills in the type, the home network and the output of the null-scheme SUCI of a SUPI.
MaybeFault read_supi(std::string_view supi, unsigned mnc_digits, Suci& suci);

}  // namespace sidf

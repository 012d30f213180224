#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "identity/fault.hpp"
#include "identity/networks.hpp"

namespace sidf {

/// Something that looks like a SUCI, in a text.
struct Sighting {
  std::size_t begin = 0;
  std::size_t end = 0;
  /// For read_suci, with any escapes undone.
  std::string suci;
  /// A literal that says what held it.
  std::string_view holder;
  /// Set if it must not be opened, whatever read_suci makes of it.
  MaybeFault doubt;
};

/// A sighting with the number of its line or frame, counted from 1.
struct Finding {
  std::uint64_t number = 0;
  Sighting sighting;
};

/// Reads `text` as read_suci does, but takes an MNC that only the MSIN can settle for no fault.
MaybeFault read_found_suci(std::string_view text, ServedNetworks served, Suci& suci);

/// Whether the scheme and the size of its output are ones that a UE would send. It tells a SUCI from chance octets.
bool is_plausible(const Suci& suci);

}  // namespace sidf

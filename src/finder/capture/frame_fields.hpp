#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "finder/sighting.hpp"
#include "suci/identity/networks.hpp"

// What tshark is asked for, and how its answer is read.
namespace sidf::finder {

/// The command that makes tshark read a capture on standard input, and print a line for each frame that may hold a
/// SUCI. With `live`, tshark flushes each line at once, which is slower.
std::vector<std::string> tshark_command(bool live, std::optional<std::uint32_t> link_type);

/// The warning for srsRAN's MAC-NR without UDP around it, which tshark 4.0 cannot dissect and 4.4 can.
Sighting undissected_mac();

/// Reads one line that tshark printed. Appends each SUCI of that frame once, and also what was passed over in it.
void read_frame_fields(std::string_view line, ServedNetworks served, std::vector<Finding>& findings);

}  // namespace sidf::finder

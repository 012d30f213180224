#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "finder/sighting.hpp"
#include "suci/identity/networks.hpp"

// What tshark is asked for, and how its answer is read.
namespace sidf::finder {

/// Reads a capture on standard input, and prints a line for each frame that may hold a SUCI. If `live`, it does so
/// at once, which is slower.
std::vector<std::string> tshark_command(bool live, std::optional<std::uint32_t> link_type);

/// What is passed over by a tshark that is too old for one of srsRAN's formats.
Sighting undissected_mac();

/// Appends the SUCIs in one such line, each once, and what was passed over.
void read_frame_fields(std::string_view line, ServedNetworks served, std::vector<Finding>& findings);

}  // namespace sidf::finder

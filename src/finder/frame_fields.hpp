#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "finder/sighting.hpp"

// What tshark is asked for, and how its answer is read.
namespace sidf {

/// Reads a capture on standard input, and prints a line for each frame that may hold a SUCI. If `live`, it does so
/// at once, which is slower.
std::vector<std::string> tshark_command(bool live);

/// Appends the SUCIs in one such line, each once.
void read_frame_fields(std::string_view line, ServedNetworks served, std::vector<Finding>& findings);

}  // namespace sidf

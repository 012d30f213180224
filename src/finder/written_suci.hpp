#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "finder/sighting.hpp"

namespace sidf {

/// How far before and after its start a SUCI's surroundings are looked at.
constexpr std::size_t look_behind = 256;
constexpr std::size_t look_ahead = std::size_t{32} * 1024;

/// In a log a line end closes a SUCI. In a paste it may be a terminal's wrapping, and `suci-` may be left out.
enum class Setting : std::uint8_t { log, paste };

/// Reads the service string or NAI that starts at `begin`, if one does, and finds where it ends. The null scheme has
/// no tag to catch a wrong cut, so where the end is not certain the sighting is in doubt.
std::optional<Sighting> read_written_suci(std::string_view text, std::size_t begin, Setting setting,
                                          ServedNetworks served);

}  // namespace sidf

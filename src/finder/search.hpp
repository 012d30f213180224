#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "finder/written_suci.hpp"

namespace sidf {

/// The first SUCI that starts in `[from, until)` of a log: written out, or in a NAS message in hex on one line. Text
/// outside that range counts as its surroundings.
std::optional<Sighting> search_log(std::string_view text, std::size_t from, std::size_t until, ServedNetworks served);

/// The SUCIs of the plain NAS messages anywhere in `octets`, such as a whole packet's.
std::vector<Sighting> search_octets(ByteView octets);

}  // namespace sidf

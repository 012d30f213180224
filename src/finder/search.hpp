#pragma once

#include <vector>

#include "base/bytes.hpp"
#include "finder/sighting.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::finder {

enum class Given : std::uint8_t { in_a_log, as_a_suci };

/// The one way for all text: from lines to candidates to their verdicts, in the order of the text. Its time is linear
/// in the size of the text.
std::vector<Sighting> search(std::string_view text, Given given, ServedNetworks served);

/// The same for the messages and cards' answers in octets that were never text.
std::vector<Sighting> search_packet(ByteView octets, ServedNetworks served);

}  // namespace sidf::finder

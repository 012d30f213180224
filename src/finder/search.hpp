#pragma once

#include <functional>
#include <vector>

#include "base/bytes.hpp"
#include "finder/sighting.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::finder {

/// In a log, most numbers are no SUCI. Text that was given as a SUCI is one if it can be.
enum class Given : std::uint8_t { in_a_log, as_a_suci };

/// Runs every reader over the text, and gives what they found in the order of the text. Its time is linear in the size
/// of the text.
std::vector<Sighting> search(std::string_view text, Given given, ServedNetworks served);

/// Gives the messages and cards' answers in octets that were never text.
std::vector<Sighting> search_packet(ByteView octets, ServedNetworks served);

inline constexpr Fault reader_failed =
    invalid("sidf itself failed on it; please report this, with the text if you can");

/// Gives what `reader` finds. If that throws, it gives one sighting with the doubt `reader_failed` instead, so that a
/// flaw in one reader loses neither what the others find nor the rest of a scan.
std::vector<Sighting> guarded(const std::function<std::vector<Sighting>()>& reader);

}  // namespace sidf::finder

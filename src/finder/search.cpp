#include "finder/search.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/nas_message.hpp"

namespace sidf {
namespace {

/// More than the message that holds the longest SUCI.
constexpr std::size_t longest_message = 4096;
constexpr std::size_t anchor_size = 4;

/// 1 if a SUCI or a message may start here. It has no branches, so that a loop over it is vectorised.
unsigned may_start(const char* text) {
  const auto pair_is = [text](std::size_t at, char first, char second) {
    return static_cast<unsigned>((text[at] | 0x20) == first) & static_cast<unsigned>((text[at + 1] | 0x20) == second);
  };
  return (pair_is(0, 's', 'u') & pair_is(2, 'c', 'i')) | (pair_is(0, 't', 'y') & pair_is(2, 'p', 'e')) |
         (pair_is(0, 'n', 'a') & pair_is(2, 'i', '-')) |
         (pair_is(0, '7', 'e') & (pair_is(2, '0', '0') | pair_is(2, ' ', '0') | pair_is(2, ':', '0')));
}

std::size_t next_start(std::string_view text, std::size_t position, std::size_t until) {
  constexpr std::size_t block = 32;
  until = std::min(until, text.size() - std::min(text.size(), anchor_size - 1));
  for (; position + block <= until; position += block) {
    std::uint8_t any = 0;
    for (std::size_t i = 0; i < block; ++i) any |= static_cast<std::uint8_t>(may_start(text.data() + position + i));
    if (any != 0) break;
  }
  for (; position < until; ++position) {
    if (may_start(text.data() + position) != 0) return position;
  }
  return std::string_view::npos;
}

std::optional<Sighting> suci_of_message(ByteView octets) {
  if (!starts_identity_message(octets)) return std::nullopt;
  const auto message = read_nas_message(octets.first(std::min(octets.size(), longest_message)));
  constexpr unsigned suci_type_of_identity = 1;
  if (!message || message->identity.empty() || (message->identity[0] & 7U) != suci_type_of_identity)
    return std::nullopt;
  return Sighting{.suci = to_hex(message->identity), .holder = message->holder};
}

std::optional<Sighting> read_hex_message(std::string_view text, std::size_t begin) {
  const std::string_view separator = is_digit(text[begin + 2]) ? "" : text.substr(begin + 2, 1);
  Bytes octets;
  std::size_t end = begin;
  for (std::string_view rest = text.substr(begin); rest.size() >= 2 && octets.size() < longest_message;) {
    if (!is_hex(rest.substr(0, 2)) || (octets.size() == 3 && !starts_identity_message(octets))) break;
    append_hex(rest.substr(0, 2), octets);
    rest.remove_prefix(2);
    end = text.size() - rest.size();
    if (!consume_prefix(rest, separator)) break;
  }
  auto sighting = suci_of_message(octets);
  if (sighting) {
    sighting->begin = begin;
    sighting->end = end;
  }
  return sighting;
}

/// Most logs are full of "type" and "SUCI", so this looks at one more character before the costly reading.
bool goes_on_as_suci(std::string_view text, std::size_t position) {
  const std::string_view next = text.substr(position + anchor_size, 1);
  return !next.empty() && (is_digit(next[0]) || next.find_first_of("-%\\\x1b") == 0);
}

}  // namespace

std::optional<Sighting> search_log(std::string_view text, std::size_t from, std::size_t until, ServedNetworks served) {
  for (; (from = next_start(text, from, until)) != std::string_view::npos; ++from) {
    if (text[from] == '7') {
      if (auto sighting = read_hex_message(text, from)) return sighting;
    } else if (goes_on_as_suci(text, from)) {
      if (auto sighting = read_written_suci(text, from, Setting::log, served)) return sighting;
    }
  }
  return std::nullopt;
}

std::vector<Sighting> search_octets(ByteView octets) {
  std::vector<Sighting> sightings;
  for (std::size_t position = 0; position < octets.size(); ++position) {
    if (auto sighting = suci_of_message(octets.subspan(position))) {
      position += sighting->suci.size() / 2;
      sightings.push_back(std::move(*sighting));
    }
  }
  return sightings;
}

}  // namespace sidf

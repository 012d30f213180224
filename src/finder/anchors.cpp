#include "finder/anchors.hpp"

#include <array>
#include <cstdint>

#include "base/text.hpp"

namespace sidf::finder {
namespace {

// `#` is a digit, `F` a hex digit, `^` whatever is no letter or digit, and `_` a gap that may be left out.
// `E` starts an escape or is a hyphen. Letters match in either case.
constexpr auto anchors = std::to_array<std::string_view>(
    {"suciE", "type#", "nai-1", "y: suci", "s mobile i",
     // A message: in hex, at the start of a row after its first octet, in hexdump's swapped pairs, in an array, in a
     // string and in base64.
     "7e_00", "7e 0 ", "^00_41_F", "^00_5c", "007e", "7eFF 4100", "x7e", "126,_0", "126 0 ", "126,\n", "~\\", "fgb",
     "^fg",
     // An identity: in hex, after a length or a card's tag, in arrays and in a string.
     "^01_##_F#_##_F#_FF_0F", "^00_#F_01_##_F#_##", "a1_#F_01_#", "x01,_0x", "er:[1 ", "x01\\x",
     // `suci-0` and `type0.rid` in hex. A row may end within either half.
     "73_75_63", "69_2d_3", "74_79_70", "72_69_64",
     // `suci`, `type`, `nai-` and `7e00` in the journal's arrays.
     "17,_99,", "21,_112,", "7,_105,_45", "55,_101,", "55,_69,"});

constexpr bool anchor_matches(char wanted, char c) {
  switch (wanted) {
    case '#': return is_digit(c);
    case 'F': return is_digit(c) || (to_lower(c) >= 'a' && to_lower(c) <= 'f');
    case '_': return is_space(c) || c == ':' || c == '-' || c == ',';
    case '^': return !is_alphanumeric(c);
    case 'E': return c == '-' || c == '%' || c == '\\' || c == '\x1b';
    default: return to_lower(c) == wanted;
  }
}

/// For the shift-and search: a bit for each character of each anchor.
using AnchorSet = std::array<std::uint64_t, 4>;

struct AnchorBits {
  std::array<AnchorSet, 256> matched{};
  AnchorSet first{};
  AnchorSet after_gap{};
  AnchorSet last{};
};

constexpr AnchorBits anchor_bits = [] {
  AnchorBits bits;
  std::array<std::size_t, 4> used{};
  // Gathered for each character first, since Clang limits the steps of a constant expression.
  std::array<AnchorSet, 128> places{};
  for (const std::string_view anchor : anchors) {
    std::size_t word = 0;
    while (used.at(word) + anchor.size() > 64) ++word;
    bits.first[word] |= std::uint64_t{1} << used[word];
    for (const char wanted : anchor) {
      const std::uint64_t bit = std::uint64_t{1} << used[word]++;
      places[static_cast<std::uint8_t>(wanted)][word] |= bit;
      if (wanted == '_') bits.after_gap[word] |= bit << 1;
    }
    bits.last[word] |= std::uint64_t{1} << (used[word] - 1);
  }
  for (std::size_t wanted = 0; wanted < places.size(); ++wanted) {
    if (places[wanted] == AnchorSet{}) continue;
    for (std::size_t c = 0; c < 256; ++c) {
      if (!anchor_matches(static_cast<char>(wanted), static_cast<char>(c))) continue;
      for (std::size_t word = 0; word < used.size(); ++word) bits.matched[c][word] |= places[wanted][word];
    }
  }
  return bits;
}();

/// Two of a set's words at once, which is what every x86-64 and ARM64 can do.
using AnchorLanes = std::uint64_t __attribute__((vector_size(16)));

AnchorLanes lanes_of(const AnchorSet& set, std::size_t half) { return AnchorLanes{set[2 * half], set[2 * half + 1]}; }

/// How far each anchor has been matched.
class AnchorSearch {
 public:
  /// Whether an anchor ends in `text`.
  bool pass(std::string_view text) {
    std::array<AnchorLanes, 2> seen{};
    for (const char c : text) {
      seen[0] |= step(0, c);
      seen[1] |= step(1, c);
    }
    const AnchorLanes ended = (seen[0] & lanes_of(anchor_bits.last, 0)) | (seen[1] & lanes_of(anchor_bits.last, 1));
    return (ended[0] | ended[1]) != 0;
  }

 private:
  AnchorLanes step(std::size_t half, char c) {
    AnchorLanes& state = state_[half];
    state = state << 1 | lanes_of(anchor_bits.first, half) | (state << 2 & lanes_of(anchor_bits.after_gap, half));
    return state &= lanes_of(anchor_bits.matched[static_cast<std::uint8_t>(c)], half);
  }

  std::array<AnchorLanes, 2> state_{};
};

}  // namespace

std::size_t find_anchor(std::string_view text, std::size_t from) {
  constexpr std::size_t block = 64;
  AnchorSearch search;
  if (from == 0) search.pass("\n");
  for (std::size_t position = from; position < text.size(); position += block) {
    AnchorSearch from_start = search;
    if (!search.pass(text.substr(position, block))) continue;
    while (!from_start.pass(text.substr(position, 1))) ++position;
    return position;
  }
  return std::string_view::npos;
}

}  // namespace sidf::finder

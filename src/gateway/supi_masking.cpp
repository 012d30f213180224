#include "gateway/supi_masking.hpp"

#include <array>
#include <set>
#include <utility>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "http/percent_coding.hpp"

namespace sidf {
namespace {

using Spellings = SupiMask::Spellings;

std::uint32_t code_point_of(std::string_view character) {
  const ByteView octets = as_bytes(character);
  std::uint32_t point = octets.size() == 1 ? octets[0] : octets[0] & 0x7fU >> octets.size();
  for (const std::uint8_t octet : octets.subspan(1)) point = point << 6 | (octet & 0x3fU);
  return point;
}

std::string json_escape(std::uint32_t point) {
  if (point > 0xffff) return json_escape(0xd7c0 + (point >> 10)) + json_escape(0xdc00 | (point & 0x3ff));
  return "\\u" + to_hex(std::array{static_cast<std::uint8_t>(point >> 8), static_cast<std::uint8_t>(point)});
}

Spellings spellings_of(std::string_view character) {
  if (is_alphanumeric(character[0])) return {std::string(character)};
  const std::uint32_t point = code_point_of(character);
  std::string in_url;
  for (const char octet : character) in_url += "%" + to_hex(as_bytes({&octet, 1}));
  Spellings spellings = {percent_encoded(in_url), in_url, json_escape(point), concat("\\", character),
                         concat("&#", point, ";")};
  if (character == "&") spellings.emplace_back("&amp;");
  spellings.emplace_back(character);
  return spellings;
}

std::vector<Spellings> pattern_of(std::string_view text) {
  std::vector<Spellings> pattern;
  while (!text.empty()) {
    std::size_t size = 1;
    while (size < text.size() && (text[size] & 0xc0) == 0x80) ++size;
    pattern.push_back(spellings_of(text.substr(0, size)));
    text.remove_prefix(size);
  }
  return pattern;
}

/// Removes the longest match from the start of `text`. A `%` may be itself or start an escape, so all readings advance
/// side by side; backtracking would let a username of many take exponential time.
bool consume_match(std::string_view& text, std::span<const Spellings> pattern) {
  std::set<std::size_t> ends = {0};
  for (const Spellings& character : pattern) {
    for (const std::size_t start : std::exchange(ends, {})) {
      for (const std::string& spelling : character) {
        if (equals_ignoring_case(text.substr(start, spelling.size()), spelling)) ends.insert(start + spelling.size());
      }
    }
    if (ends.empty()) return false;
  }
  text.remove_prefix(*ends.rbegin());
  return true;
}

}  // namespace

SupiMask::SupiMask(std::string_view supi, std::string replacement)
    : pattern_(pattern_of(supi)), prefix_size_(supi.find('-') + 1), replacement_(std::move(replacement)) {}

bool SupiMask::apply(std::string& text) const {
  std::string masked;
  bool any_found = false;
  for (std::string_view rest = text; !rest.empty();) {
    if (consume_match(rest, pattern_) || consume_match(rest, std::span(pattern_).subspan(prefix_size_))) {
      masked += replacement_;
      any_found = true;
    } else {
      masked += rest.front();
      rest.remove_prefix(1);
    }
  }
  text = std::move(masked);
  return any_found;
}

}  // namespace sidf

#include "finder/lines/escaped_text.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "base/hex.hpp"
#include "base/text.hpp"

namespace sidf::finder {
namespace {

constexpr char32_t escape_character = 0x1b;
constexpr char32_t undecodable = 0xfffd;

std::optional<char32_t> hex_number(std::string_view text, std::size_t position, std::size_t digits) {
  if (text.size() < position + digits || !is_hex(text.substr(position, digits))) return std::nullopt;
  char32_t number = 0;
  for (const char digit : text.substr(position, digits)) number = number << 4 | static_cast<char32_t>(hex_value(digit));
  return number;
}

/// The first character of `octets`, and how many of them it takes.
std::pair<char32_t, std::size_t> first_character(std::string_view octets) {
  const char32_t lead = static_cast<std::uint8_t>(octets[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (!is_utf8(octets.substr(0, size))) return {undecodable, 1};
  char32_t character = lead & 0x7fU >> size;
  for (const std::uint8_t octet : as_bytes(octets.substr(1, size - 1))) character = character << 6 | (octet & 0x3fU);
  return {character, size};
}

}  // namespace

std::size_t colour_code_size(std::string_view text) {
  constexpr std::size_t longest = 32;
  if (!text.starts_with('[')) return 0;
  const std::size_t last = text.substr(0, longest).find_first_not_of("0123456789;", 1);
  return last != std::string_view::npos && (text[last] == 'm' || text[last] == 'K') ? last + 1 : 0;
}

void EscapedText::advance() {
  passed_ = next_;
  if (next_ < text_.size() && (is_alphanumeric(text_[next_]) || text_[next_] == '-')) {
    start_ = next_++;
    character_ = static_cast<char32_t>(text_[start_]);
    return;
  }
  for (decode(); character_ == escape_character; decode()) {
    const std::size_t code = colour_code_size(text_.substr(next_));
    if (code == 0) break;
    next_ += code;
  }
}

void EscapedText::take(std::string& out) {
  if (character_ < 0x80) {
    out += static_cast<char>(character_);
  } else {
    unsigned continuations = character_ < 0x800 ? 1 : character_ < 0x10000 ? 2 : 3;
    out += static_cast<char>(0xff80U >> continuations | character_ >> 6 * continuations);
    while (continuations-- > 0) out += static_cast<char>(0x80 | (character_ >> 6 * continuations & 0x3f));
  }
  advance();
}

bool EscapedText::skip(std::string_view word) {
  EscapedText ahead = *this;
  for (const char wanted : word) {
    if (ahead.peek() >= 0x80 || to_lower(static_cast<char>(ahead.peek())) != wanted) return false;
    ahead.advance();
  }
  *this = ahead;
  return true;
}

void EscapedText::decode() {
  start_ = next_;
  const std::string_view rest = text_.substr(start_);
  if (rest.empty()) {
    character_ = end;
    return;
  }
  if (rest[0] == '\\' && decode_backslash(rest)) return;
  if (rest[0] == '%' && rules_.percent_escapes && decode_percent(rest)) return;
  if (rest[0] == '&' && decode_entity(rest)) return;
  const auto [character, size] = first_character(rest);
  found(character, size);
}

bool EscapedText::decode_backslash(std::string_view rest) {
  constexpr std::size_t most_backslashes = 8;  // JSON in JSON doubles them
  const std::size_t at = rest.substr(0, most_backslashes).find_first_not_of('\\');
  if (at == std::string_view::npos) return false;
  constexpr std::string_view letters = "\"'/nrte";
  constexpr std::string_view meanings = "\"'/\n\r\t\x1b";
  if (const std::size_t index = letters.find(rest[at]); index != std::string_view::npos) {
    return found(static_cast<char32_t>(meanings[index]), at + 1);
  }
  if (rest.substr(at).starts_with("033")) return found(escape_character, at + 3);
  const std::size_t digits = rest[at] == 'u' ? 4 : 2;
  const auto number = rest[at] == 'u' || rest[at] == 'x' ? hex_number(rest, at + 1, digits) : std::nullopt;
  if (!number) return false;
  // \xNN may be an octet or a character, and half a surrogate pair is neither.
  const bool uncertain = digits == 2 ? *number >= 0x80 : *number >= 0xd800 && *number <= 0xdfff;
  return found(uncertain ? undecodable : *number, at + 1 + digits);
}

bool EscapedText::decode_percent(std::string_view rest) {
  std::string octets;
  for (; octets.size() < 4 && rest.starts_with('%'); rest.remove_prefix(3)) {
    const auto octet = hex_number(rest, 1, 2);
    if (!octet) break;
    octets += static_cast<char>(*octet);
  }
  if (octets.empty()) return false;
  const auto [character, size] = first_character(octets);
  return found(character, 3 * size);
}

bool EscapedText::decode_entity(std::string_view rest) {
  constexpr std::array<std::pair<std::string_view, char32_t>, 4> entities = {
      {{"&quot;", '"'}, {"&#34;", '"'}, {"&lt;", '<'}, {"&gt;", '>'}}};
  return std::any_of(entities.begin(), entities.end(), [&](const auto& entity) {
    return rest.starts_with(entity.first) && found(entity.second, entity.first.size());
  });
}

bool EscapedText::found(char32_t character, std::size_t size) {
  character_ = character;
  next_ = start_ + size;
  return true;
}

}  // namespace sidf::finder

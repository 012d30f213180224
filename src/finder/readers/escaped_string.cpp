// The string literals of C, Go and Python, such as `b'~\x00A'`, and escapes without quotes, such as `\176\000`.
#include <charconv>

#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/notation.hpp"

namespace sidf::finder {
namespace {

/// Removes the escape that `rest` starts with, and gives its octet.
std::optional<std::uint8_t> consume_escape(std::string_view& rest) {
  constexpr std::string_view letters = "abfnrtv\\'\"";
  constexpr std::string_view meanings = "\a\b\f\n\r\t\v\\'\"";
  if (rest.size() < 2) return std::nullopt;
  if (const std::size_t index = letters.find(rest[1]); index != npos) {
    rest.remove_prefix(2);
    return static_cast<std::uint8_t>(meanings[index]);
  }
  const bool hex = rest[1] == 'x';
  const std::string_view digits = hex ? rest.substr(2, 2) : rest.substr(1, 3);
  std::uint8_t value = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value, hex ? 16 : 8);
  if (parsed.ec != std::errc{} || (hex && parsed.ptr != digits.data() + 2)) return std::nullopt;
  rest.remove_prefix(static_cast<std::size_t>(parsed.ptr - rest.data()));
  return value;
}

/// Removes the quote that `rest` starts with, with Python's `b` before it, and gives it. Gives 0 if there is none.
char consume_quote(std::string_view& rest) {
  const std::size_t at = rest.starts_with('b') ? 1 : 0;
  if (!starts_with_any(rest.substr(at), "\"'")) return 0;
  const char quote = rest[at];
  rest.remove_prefix(at + 1);
  return quote;
}

void read_escaped_row(std::string_view text, const RowShape* above, Row& row) {
  std::string_view rest = text.substr(row.begin);
  char quote = consume_quote(rest);
  if (quote == 0 && !(rest.starts_with('\\') && starts_with_any(rest.substr(1), "x0123"))) return;
  while (!rest.empty() && rest[0] != '\n' && (quote != 0 || rest[0] == '\\') && !row.closed) {
    const std::size_t place = text.size() - rest.size();
    if (rest[0] == quote) {
      // Literals that adjoin, as in `"\x7e" "\x00"`, are one.
      rest.remove_prefix(1);
      std::string_view next = rest.substr(std::min(rest.substr(0, 4).find_first_not_of(" +"), rest.size()));
      row.closed = (quote = consume_quote(next)) == 0;
      if (!row.closed) rest = next;
    } else if (rest[0] != '\\') {
      row.add(static_cast<std::uint8_t>(rest[0]), place);
      rest.remove_prefix(1);
    } else if (const auto octet = consume_escape(rest)) {
      row.add(*octet, place);
    } else {
      break;
    }
  }
  row.end = text.size() - rest.size();
  row.shape.free_length = true;
  row.ragged = !row.closed && (quote != 0 || (!rest.empty() && !is_space(rest[0])));
  // Text in quotes is no row, unless it continues one. It may have a row inside it, so the search goes on there.
  const std::string_view written = text.substr(row.begin, row.end - row.begin);
  const bool is_text = written.find("\\x") == npos && written.find("\\0") == npos && written.find("\\1") == npos;
  if (above == nullptr && is_text) row.start(row.begin);
}

constexpr auto escaped_anchors = std::to_array<std::string_view>(
    {// A message, an identity, and the text `su` and `ty`. In JSON the backslashes are doubled.
     "\\x7e", "~\\x0", "~\\0\\", "~\\00", "~\\0a", "\\176", "\\x01", "\\001", "x73\\x75", "x74\\x79", "x73\\\\x75",
     "x74\\\\x79", "163\\165", "164\\171"});

}  // namespace

const Notation escaped_notation = {"a string of escaped octets", read_escaped_row, escaped_anchors};

}  // namespace sidf::finder

#include "finder/word_end.hpp"

#include <array>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/blocks/plain_text.hpp"

namespace sidf::finder {
namespace {

/// The marks that may follow the last word of a sentence, a list or a string.
constexpr std::string_view punctuation = ".,;:!?|&\"'`)]}";

/// Whether the mark that opened the word closes it, as in `[…]`. A path's slashes and a table's commas count as such.
bool is_closed(const Word& word, std::string_view after) {
  const WordOpening opening = opening_at(word.text, word.begin);
  if (starts_with_any(after, opening.url_stops)) return true;
  if (starts_with_any(after, ",;|\t") && word.text.substr(0, word.begin).ends_with(after[0])) return true;
  if (opening.closer.empty() || !consume_prefix(after, opening.closer)) return false;
  // In `[…-01234]56789` and `**…-01234*****`, the mark is more likely to be damage.
  return opening.closer == "</" || !(starts_with_any(after, "*") || letter_size(after) != 0);
}

/// Whether a line has been cut or wrapped inside quotes or brackets, as `UE [suci-0-001-01-0-0-0-012` has.
bool leaves_a_mark_open(std::string_view line) {
  int depth = 0;
  for (const char c : line) {
    if (c == '[' || c == '(' || c == '{') ++depth;
    if ((c == ']' || c == ')' || c == '}') && depth > 0) --depth;
  }
  return depth > 0 || std::count(line.begin(), line.end(), '"') % 2 != 0;
}

/// Whether the start of `next` could be more of a word with this tail.
bool could_continue(std::string_view next, WordTail tail) {
  const std::string_view word = leading_word(next);
  if (is_omission(next)) return true;
  if (time_size(next) != 0) return false;
  // Octets show an MSIN's last digit 7 as `f7`.
  if (tail.of == WordTail::Of::digits) return is_digits(word.substr(word.starts_with('f') ? 1 : 0), 1, tail.room);
  if (tail.of == WordTail::Of::hex) return !word.empty() && is_hex(word);
  return starts_with_any(next, "abcdefghijklmnopqrstuvwxyz0123456789._");
}

/// A blank ends a name in a sentence, as in `UE suci-1-…-john is new`. It may be a slip within one that starts its line
/// or follows an opening mark, as in `"suci-1-…-john doe"`.
bool is_name_in_a_sentence(const Word& word, std::string_view after) {
  const bool in_sentence =
      has_word(margin_before(word.text, word.begin)) && opening_at(word.text, word.begin).opener.empty();
  return !is_omission(after) && (in_sentence || !is_space(after[0]) || letter_size(trim(after)) == 0);
}

/// Whether one of the next two lines could hold the rest of a wrapped word. The first may be another writer's.
bool goes_on_below(const Word& word, WordTail tail, std::size_t begin) {
  const std::string_view margin = margin_before(word.text, word.last_row);
  for (std::size_t distance = 1; distance <= 2; ++distance) {
    const std::string_view line = rest_of_line(word.text, begin, 2 * longest_margin);
    begin += line.size() + 1;
    // Any word could continue a name, but not in a line that has its own time or its own SUCI.
    const SharedMargin shared = shared_margin(margin, line, distance);
    if (line.find(word.text.substr(word.begin, 4)) != npos || (tail.of == WordTail::Of::name && shared.has_time)) break;
    // A number that does not count on is no margin: below `17,suci-…-00007`, the line `488,ok` may hold the rest.
    const std::string_view next = trim(line.substr(shared.counts_on ? shared.size : place_in(line, shared.number)));
    if (could_continue(next.substr(next.starts_with(':') ? 1 : 0), tail)) return true;
    if (tail.of != WordTail::Of::digits) break;
  }
  return false;
}

}  // namespace

bool ends_here(const Word& word, WordTail tail) {
  const std::string_view after = rest_of_line(word.text, word.end);
  if (is_closed(word, after)) return true;

  // A gap or punctuation must follow, and not a mask such as `***`, `...` or `<redacted>`.
  const std::string_view rest = after.substr(std::min(after.find_first_not_of(punctuation), after.size()));
  const bool has_gap = rest.empty() || is_space(rest[0]) || rest.starts_with("</") || starts_with_any(after, ",;");
  if (!has_gap || after.starts_with("..") || after.starts_with("??")) return false;
  if (tail.of == WordTail::Of::digits && tail.room == 0) return true;

  const bool sees_line_end = after.size() < longest_margin;
  if (sees_line_end && leaves_a_mark_open(concat(margin_before(word.text, word.begin), after))) return false;
  if (!trim(rest).empty())
    return tail.of == WordTail::Of::name ? is_name_in_a_sentence(word, after) : !could_continue(trim(rest), tail);
  const bool is_last_in_string =
      after.find('"') != npos || (tail.of == WordTail::Of::name && after.ends_with(end_of_message));
  return is_last_in_string || !goes_on_below(word, tail, word.end + after.size() + 1);
}

WordOpening opening_at(std::string_view text, std::size_t begin) {
  static constexpr auto pairs = std::to_array<WordOpening>({{"\\\"", "\\\""},
                                                            {"\"", "\""},
                                                            {"'", "'"},
                                                            {"`", "`"},
                                                            {"[", "]"},
                                                            {"(", ")"},
                                                            {"{", "}"},
                                                            {"<", ">"},
                                                            {">", "</"},
                                                            {"**", "**"},
                                                            {"“", "”"}});
  const std::string_view before = text.substr(0, begin).substr(begin - std::min(begin, longest_margin));
  for (const WordOpening& pair : pairs) {
    if (before.ends_with(pair.opener)) return pair;
  }
  if (before.ends_with('/')) return {.url_stops = "/?#"};
  const std::size_t last_mark = before.ends_with('=') ? before.find_last_of("?&\" \t\n") : npos;
  return {.url_stops = last_mark != npos && starts_with_any(before.substr(last_mark), "?&") ? "&#" : ""};
}

std::size_t letter_size(std::string_view text) {
  if (text.empty() || is_alphanumeric(text[0])) return text.empty() ? 0 : 1;
  const auto lead = static_cast<std::uint8_t>(text[0]);
  const std::string_view c = text.substr(0, lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
  // UTF-8 sorts as the code points do. These two ranges hold punctuation and symbols.
  const bool is_symbol = (c >= "\u2000" && c <= "\u303f") || (c >= "\ufe00" && c <= "\ufffd");
  return c >= "À" && is_utf8(c) && !is_symbol ? c.size() : 0;
}

}  // namespace sidf::finder

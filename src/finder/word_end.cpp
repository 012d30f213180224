#include "finder/word_end.hpp"

#include <array>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/blocks/plain_text.hpp"

namespace sidf::finder {
namespace {

/// Whether the mark that opened the word closes it, as in `[…]`. A path's slashes and a table's commas count as such.
bool is_closed(const Word& word, std::string_view after, WordTail tail) {
  const WordOpening opening = opening_at(word.text, word.begin);
  if (starts_with_any(after, opening.url_stops)) return true;
  if (starts_with_any(after, ",;|\t") && word.text.substr(0, word.begin).ends_with(after[0])) return true;
  if (opening.closer.empty() || !consume_prefix(after, opening.closer)) return false;
  // In `[…-01234]56789` and `**…-01234*****`, the mark is more likely to be damage.
  const bool runs_on = tail.is_name() ? letter_size(after) != 0 : starts_with_any(after, "*0123456789");
  return opening.closer == "</" || !runs_on;
}

/// Skips the marks that may follow the last word of a sentence, a list or a string. `before` is the start of its line.
std::string_view skip_punctuation(std::string_view after, std::string_view before) {
  // A pager ends a line that it has cut with `>` too, so that counts only after a `<`, as in `<Buffer 01 02>`.
  const bool in_angles = before.rfind('<') != npos && before.rfind('<') == before.find_last_of("<>");
  if (in_angles) consume_prefix(after, ">");
  return after.substr(std::min(after.find_first_not_of(".,;:!?|&\"'`)]}"), after.size()));
}

/// Whether `text` starts with something that stands between words: a blank, the end of a line in HTML or in syslog, or
/// the quotes and stops of other scripts.
bool starts_with_gap(std::string_view text) {
  constexpr auto gaps = std::to_array<std::string_view>({"</", "<br", "#012", "’", "”", "»", "」", "。", "，"});
  return text.empty() || is_space(text[0]) ||
         std::any_of(gaps.begin(), gaps.end(), [&](std::string_view gap) { return text.starts_with(gap); });
}

/// Whether a line has been cut or wrapped inside quotes or brackets, as `UE [suci-0-001-01-0-0-0-012` has.
bool leaves_a_mark_open(const Word& word, std::string_view after) {
  // Of a very long line, only the mark right before the word is known.
  const std::size_t begin = line_begin(word.text, word.begin, 16 * longest_margin);
  const std::string_view opener = opening_at(word.text, word.begin).opener;
  if (begin == npos && opener.empty()) return false;
  const std::string line = concat(begin == npos ? opener : word.text.substr(begin, word.begin - begin), after);
  int depth = 0;
  for (const char c : line) {
    if (c == '[' || c == '(' || c == '{') ++depth;
    if ((c == ']' || c == ')' || c == '}') && depth > 0) --depth;
  }
  return depth > 0 || std::count(line.begin(), line.end(), '"') % 2 != 0;
}

/// Any word could continue a realm, so only one counts that makes more of a domain name of it: `ple.com` after `exam`,
/// or `m` after `example.co`.
bool could_continue_realm(const Word& word, std::string_view next) {
  std::string_view more = next.substr(0, next.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-"));
  more = more.substr(0, more.find_last_not_of(".-") + 1);
  const std::string_view nai = word.text.substr(word.begin, word.end - word.begin);
  const std::size_t last_dot = nai.find_last_of(".@");
  const bool looks_whole = last_dot != npos && nai[last_dot] == '.' && word.text.substr(word.end, 2) != ".\n";
  constexpr std::size_t usual_last_label = 3;
  const bool completes_label = more.size() == 1 || nai.size() - (last_dot + 1) + more.size() <= usual_last_label + 1;
  return !more.empty() && (!looks_whole || completes_label || more.find('.') != npos);
}

/// Whether the start of `next` could be more of a word with this tail.
bool could_continue(const Word& word, WordTail tail, std::string_view next) {
  const std::string_view first = leading_word(next);
  if (is_omission(next)) return true;
  if (time_size(next) != 0) return false;
  switch (tail.of) {
    // Octets show an MSIN's last digit 7 as `f7`.
    case WordTail::Of::digits: return is_digits(first.substr(first.starts_with('f') ? 1 : 0), 1, tail.room);
    case WordTail::Of::hex: return !first.empty() && is_hex(first);
    case WordTail::Of::realm: return could_continue_realm(word, next);
    case WordTail::Of::username: break;
  }
  return starts_with_any(next, "abcdefghijklmnopqrstuvwxyz0123456789._");
}

/// A blank ends a name in a sentence, as in `UE suci-1-…-john is new`. It may be a slip within one that starts its line
/// or follows an opening mark, as in `"suci-1-…-john doe"`.
bool ends_name(const Word& word, WordTail tail, std::string_view after) {
  const bool in_sentence =
      has_word(margin_before(word.text, word.begin)) && opening_at(word.text, word.begin).opener.empty();
  if (is_omission(after)) return false;
  if (in_sentence || !is_space(after[0])) return true;
  return tail.of == WordTail::Of::realm ? !could_continue(word, tail, trim(after)) : letter_size(trim(after)) == 0;
}

/// Whether one of the next two lines could hold the rest of a wrapped word. The first may be another writer's.
bool goes_on_below(const Word& word, WordTail tail, std::size_t begin) {
  const std::string_view margin = margin_before(word.text, word.last_row);
  for (std::size_t distance = 1; distance <= 2; ++distance) {
    const std::string_view line = rest_of_line(word.text, begin, 2 * longest_margin);
    begin += line.size() + 1;
    // Any word could continue a name, but not in a line that has its own time or its own SUCI.
    const SharedMargin shared = shared_margin(margin, line, distance);
    if (line.find(word.text.substr(word.begin, 4)) != npos || (tail.is_name() && shared.has_time)) break;
    // A number that does not count on is no margin: below `17,suci-…-00007`, the line `488,ok` may hold the rest.
    const std::string_view next = trim(line.substr(shared.counts_on ? shared.size : place_in(line, shared.number)));
    if (could_continue(word, tail, next.substr(next.starts_with(':') ? 1 : 0))) return true;
    if (tail.of != WordTail::Of::digits) break;
  }
  return false;
}

}  // namespace

bool ends_here(const Word& word, WordTail tail) {
  const std::string_view after = rest_of_line(word.text, word.end);
  if (is_closed(word, after, tail)) return true;

  // A gap or the next field must follow, and not a mask such as `***`, `...` or `<redacted>`.
  const std::string_view rest = skip_punctuation(after, margin_before(word.text, word.begin));
  const bool next_field = starts_with_any(after, tail.is_name() ? ",;" : ",;|&");
  if (!(next_field || starts_with_gap(rest)) || after.starts_with("..") || after.starts_with("??")) return false;
  if (tail.of == WordTail::Of::digits && tail.room == 0) return true;

  if (after.size() < longest_margin && leaves_a_mark_open(word, after)) return false;
  if (!trim(rest).empty())
    return tail.is_name() ? ends_name(word, tail, after) : !could_continue(word, tail, trim(rest));
  const bool is_last_in_string = after.find('"') != npos || (tail.is_name() && after.ends_with(end_of_message));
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

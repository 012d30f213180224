#include "finder/word_end.hpp"

#include <array>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/blocks/plain_text.hpp"
#include "suci/identity/forms.hpp"

namespace sidf::finder {
namespace {

/// The UTF-8 of the character that `text` starts with, or empty if it is invalid. It sorts as the code points do.
std::string_view first_character(std::string_view text) {
  const unsigned lead = text.empty() ? 0 : static_cast<std::uint8_t>(text[0]);
  const std::string_view character = text.substr(0, lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
  return is_utf8(character) ? character : "";
}

/// Whether it is one of the quotes, dashes and stops of word processors and of East Asian text.
bool is_typographic(std::string_view c) {
  return c == "«" || c == "»" || (c >= "\u2013" && c <= "\u201f") || (c >= "\u3000" && c <= "\u301f") ||
         (c >= "\uff01" && c <= "\uff0f") || c == "\uff1a" || c == "\uff1b";
}

bool leaves_a_mark_open(std::string_view line) {
  int depth = 0;
  for (const char c : line) {
    if (c == '[' || c == '(' || c == '{') ++depth;
    if ((c == ']' || c == ')' || c == '}') && depth > 0) --depth;
  }
  return depth > 0 || std::count(line.begin(), line.end(), '"') % 2 != 0;
}

/// Octets are read with their escapes in place, so a JSON string's `\"` or `\n` may follow them.
std::string_view without_escape(std::string_view text) {
  const std::string_view rest = text.substr(std::min(text.find_first_not_of('\\'), text.size()));
  if (rest.size() == text.size() || !starts_with_any(rest, "\"n")) return text;
  return rest.substr(rest[0] == 'n' ? 1 : 0);
}

class WordEnd {
 public:
  WordEnd(const Word& word, WordTail tail, bool pasted)
      : word_(word),
        tail_(tail),
        starts_paste_(pasted && word.begin <= longest_margin && trim(word.text.substr(0, word.begin)).empty()),
        opening_(opening_at(word.text, word.begin)),
        after_(without_escape(rest_of_line(word.text, word.end))),
        mark_(first_character(after_)),
        after_mark_(after_.substr(mark_.size())) {}

  bool is_shown() const {
    if (is_closed()) return true;
    if (!stops()) return false;
    // Nothing could continue an IMSI that has all its digits.
    if (tail_.of == WordTail::Of::digits && tail_.room == 0) return true;
    return stands_alone() && !goes_on();
  }

 private:
  bool is_name() const { return tail_.of == WordTail::Of::realm || tail_.of == WordTail::Of::username; }

  /// Whether the mark that opened the word closes it. The slashes of a path and the commas of a table count as such.
  bool is_closed() const {
    const bool letter_follows = letter_size(after_mark_) != 0;
    if (starts_with_any(after_, opening_.url_stops)) return starts_with_any(after_, "/&") || letter_follows;
    if (starts_with_any(after_, ",;|\t") && word_.begin > 0 && word_.text[word_.begin - 1] == after_[0]) return true;
    if (opening_.closer.empty() || !after_.starts_with(opening_.closer)) return false;
    const std::string_view rest = after_.substr(opening_.closer.size());
    if (opening_.closer == "</") return true;
    return !rest.starts_with('*') && (is_name() ? letter_size(rest) == 0 : !could_continue(rest));
  }

  /// Whether a gap or a punctuation mark follows, rather than a mask such as `***` or `...`.
  bool stops() const {
    if (mark_ == ".") return !starts_with_any(after_mark_, ".*?#") && letter_size(after_mark_) == 0;
    // A cut SUCI may have run into the next line's time, as in `…-012309:26:53`.
    if (starts_with_any(after_, "/:") && is_digits(leading_word(after_mark_), 2, 2)) return false;
    return after_.empty() || is_space(after_[0]) || is_typographic(mark_) ||
           starts_with_any(after_, "\"'`,;:!?/&#|()[]{}<>");
  }

  /// Whether the marks around the word are those of a sentence or a list.
  bool stands_alone() const {
    const bool opened = !opening_.closer.empty() && opening_.opener != ">";
    if (opened && !after_.starts_with(", ")) {
      // The mark must close later, and not after what may be the rest of the word, as in `[…-01234 and 56789]`.
      const std::size_t closer = after_.find(opening_.closer);
      if (closer == npos ? after_.size() < longest_margin
                         : could_continue(after_.substr(after_.substr(0, closer).rfind(' ') + 1)))
        return false;
    }
    if (opened && tail_.of == WordTail::Of::username) return false;
    if (after_.empty() || is_space(after_[0])) return true;
    const bool between_fields = starts_with_any(after_, ",;") && !starts_paste_ && !opened;
    if (is_name() && letter_size(after_mark_) != 0 && !between_fields) return false;
    const std::string_view before = margin_before(word_.text, word_.begin);
    switch (after_[0]) {
      case '<': return after_.starts_with("</") || after_.starts_with("<br");
      case '>': return before.substr(std::min(before.find_last_of("<>"), before.size())).starts_with('<');
      case '#': return after_.starts_with("#01");  // syslog writes a line end as `#012`.
      default:
        return !starts_with_any(after_, "([{") && !(starts_with_any(after_, "?!/") && after_mark_.starts_with(mark_));
    }
  }

  /// Whether what comes next, on this line or a following one, may be more of the word.
  bool goes_on() const {
    if (is_omission(after_mark_)) return true;
    if (has_word(after_) || after_.size() == longest_margin) {
      // A blank ends a name in a log, but not in what was given as a SUCI.
      const std::string_view next = trim(after_mark_);
      if (tail_.of == WordTail::Of::username) return starts_paste_ && letter_size(next) != 0;
      return tail_.of == WordTail::Of::realm ? completes_realm(next, starts_paste_) : could_continue(next);
    }
    // A line that ends inside quotes or brackets has been cut or wrapped.
    const std::size_t begin = line_begin(word_.text, word_.begin, 16 * longest_margin);
    if (begin != npos && trim(after_).empty() && leaves_a_mark_open(word_.text.substr(begin, word_.begin - begin)))
      return true;
    if (after_.find_first_of("\"]})") != npos || (is_name() && after_.ends_with(end_of_message))) return false;

    const std::size_t below = place_in(word_.text, after_) + after_.size() + 1;
    const std::string_view line = rest_of_line(word_.text, below, 2 * longest_margin);
    const std::string_view next = without_margin(line);
    // After a time of its own, a word starts a new message. Otherwise no username could ever end a line.
    const bool dated = tail_.of == WordTail::Of::username && std::count(line.data(), next.data(), ':') >= 2;
    if ((next.size() > 1 && is_omission(next)) || (could_continue(next) && (!dated || is_digit(next[0])))) return true;
    // Another writer's line may have come between the two halves of an IMSI.
    const std::string_view later = without_margin(rest_of_line(word_.text, below + line.size() + 1));
    return leading_word(later).size() == tail_.room && later.substr(tail_.room, 1) != " " && could_continue(later) &&
           !is_name();
  }

  std::string_view without_margin(std::string_view line) const {
    const SharedMargin shared = shared_margin(margin_before(word_.text, word_.last_row), line);
    const std::string_view rest = trim(line.substr(shared.size));
    // In `17,suci-…-00007` and `488,ok`, the second line's first column may be the rest of the word. So may a lone
    // number that does not count on.
    const bool in_table =
        shared.size > 1 && !shared.number.empty() && starts_with_any(line.substr(shared.size - 1), ",/");
    if ((rest.empty() && !shared.counts_on) || (in_table && !rest.starts_with(word_.text.substr(word_.begin, 2))))
      return line.substr(place_in(line, shared.number));
    return rest.substr(rest.starts_with(':') ? 1 : 0);
  }

  bool could_continue(std::string_view next) const {
    const std::string_view word = leading_word(next);
    if (time_size(next) != 0 || starts_written_suci(next)) return false;
    switch (tail_.of) {
      case WordTail::Of::digits: {
        const bool filled = word.size() >= 2 && to_lower(word[word.size() - 2]) == 'f';  // NAS writes a last 7 as `f7`.
        return filled ? is_hex(word) && word.size() <= tail_.room + 1 : is_digits(word, 1, tail_.room);
      }
      case WordTail::Of::hex: {
        constexpr std::string_view start_of_another_nai = "1174";  // Its type of identity, and the `t` of `type`.
        return !word.empty() && is_hex(word) && !word.starts_with(start_of_another_nai);
      }
      case WordTail::Of::realm: return completes_realm(next, true);
      case WordTail::Of::username: break;
    }
    const bool capitalised = word.size() > 1 && to_lower(word[0]) != word[0] && word[1] >= 'a';
    return !capitalised && !leading_word(next.substr(starts_with_any(next, "._-") ? 1 : 0)).empty();
  }

  /// Any word could continue a realm, so only one counts that makes more of a domain name of it: `ple.com` after
  /// `exam`, or `m` after `example.co`. More is needed after a blank than where the text may have been `wrapped`.
  bool completes_realm(std::string_view next, bool wrapped) const {
    std::string_view more = next.substr(0, next.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-"));
    more = more.substr(0, more.find_last_not_of(".-") + 1);
    if (more.empty() || time_size(more) != 0 || starts_written_suci(next)) return false;
    const std::string_view own = word_.text.substr(word_.begin, word_.end - word_.begin);
    const std::size_t last_label = own.size() - (own.find_last_of(".@") + 1);
    const bool dotted = more.find('.') != npos;
    if (!wrapped) return last_label < 2 || (dotted && last_label != 3);
    const bool looks_ended = last_label >= 2 && own.find('.', own.rfind('@')) != npos && mark_ != ".";
    return dotted || !looks_ended || more.size() <= (last_label == 2 ? 2 : 1);
  }

  const Word& word_;
  WordTail tail_;
  bool starts_paste_;
  WordOpening opening_;
  /// The rest of the word's line, its first character, and what follows that.
  std::string_view after_;
  std::string_view mark_;
  std::string_view after_mark_;
};

}  // namespace

bool ends_here(const Word& word, WordTail tail, bool pasted) { return WordEnd(word, tail, pasted).is_shown(); }

WordOpening opening_at(std::string_view text, std::size_t begin) {
  static constexpr auto pairs = std::to_array<WordOpening>({{"\"", "\""},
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
  if (text.empty() || static_cast<std::uint8_t>(text[0]) < 0x80)
    return !text.empty() && is_alphanumeric(text[0]) ? 1 : 0;
  const std::string_view c = first_character(text);
  const bool symbol = (c >= "\u2000" && c <= "\u2bff") || c == "\ufeff" || c == "\ufffd" || is_typographic(c);
  return c >= "À" && !symbol ? c.size() : 0;
}

bool starts_written_suci(std::string_view text) {
  if (consume_prefix(text, "suci-")) return !text.empty() && is_digit(text[0]);
  return consume_prefix(text, "nai-1-") || starts_like_nai(text.substr(0, std::string_view("type0.rid").size()));
}

}  // namespace sidf::finder

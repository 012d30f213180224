#include "finder/candidates/edge.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/lines/escaped_text.hpp"
#include "finder/lines/lines.hpp"
#include "finder/lines/margin.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t edge_reach = 256;

bool is_gap(char32_t c) { return c == EscapedText::end || c == 0xa0 || is_one_of(c, " \t\n\v\f\r"); }

bool leaves_a_mark_open(std::string_view line) {
  int depth = 0;
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') quoted = !quoted;
    if (c == '[' || c == '(' || c == '{') ++depth;
    if ((c == ']' || c == ')' || c == '}') && depth > 0) --depth;
  }
  return quoted || depth > 0;
}

class WordEdge {
 public:
  WordEdge(const Word& word, const Reading& reading)
      : word_(word),
        reading_(reading),
        text_(reading.text),
        opening_(opening_at(text_, word.begin)),
        cursor_(text_, word.end, {}) {}

  Edge find() {
    if (is_closed()) return Edge::closed;
    if (!at_mark()) return Edge::none;
    return is_word_of_its_own() && !line_goes_on() ? Edge::alone : Edge::marked;
  }

 private:
  bool of_name() const { return word_.tail == Word::Tail::realm || word_.tail == Word::Tail::username; }
  bool starts_paste() const { return reading_.pasted && word_.begin == 0; }
  std::string_view after_mark() const { return text_.substr(cursor_.position() + cursor_.spelling().size()); }

  char32_t second() const {
    EscapedText ahead = cursor_;
    ahead.advance();
    return ahead.peek();
  }

  bool is_closed() const {
    const char32_t c = cursor_.peek();
    if (is_one_of(c, opening_.url_stops)) return is_one_of(c, "/&") || is_letter(second());
    if (is_one_of(c, ",;|\t") && word_.begin > 0 && text_[word_.begin - 1] == text_[word_.end])
      return true;  // a column
    if (opening_.opener == ">") return c == '<' && second() == '/';
    if (opening_.closer.empty()) return false;
    if (c == '\n' && opening_.closer != opening_.opener) return after_mark().starts_with(opening_.closer);  // a wrap
    if (opening_.closer == "**") return after_mark().starts_with('*') && !after_mark().starts_with("**");   // Markdown
    if (cursor_.spelling() != opening_.closer) return false;
    return of_name() ? !is_letter(second()) : !could_continue(after_mark());
  }

  bool at_mark() const {
    const char32_t c = cursor_.peek();
    if (c == '.') return !is_one_of(second(), ".*?#") && !is_letter(second());
    // The end of a cut SUCI and the start of a time may have become one number.
    if (is_one_of(c, "/:") && is_digits(leading_word(after_mark().substr(0, 3)), 2, 2)) return false;
    return is_gap(c) || is_typographic(c) || is_one_of(c, "\"'`,;:!?/&#|()[]{}<>");
  }

  /// Whether the marks around it are those of a sentence or a list. It moves the cursor past them.
  bool is_word_of_its_own() {
    const bool in_marks = !opening_.closer.empty() && opening_.opener != ">";
    const char32_t c = cursor_.peek();
    const bool listed = c == ',' && second() == ' ';
    if (in_marks && (word_.tail == Word::Tail::username || (!listed && !opener_closes_later()))) return false;
    if (is_gap(c)) return true;
    const std::string_view rest = after_mark();
    const bool between_fields = is_one_of(c, ",;") && !starts_paste() && !in_marks;
    if (of_name() && is_letter(second()) && !between_fields) return false;
    const char32_t next = second();
    cursor_.advance();
    switch (c) {
      case '<': return rest.starts_with('/') || rest.starts_with("br");
      case '>': {
        const std::string_view before = margin_before(text_, word_.begin);
        const std::size_t last = before.find_last_of("<>");
        return last != std::string_view::npos && before[last] == '<';
      }
      case '#': return rest.starts_with("01");  // syslog's spelling of a line end
      case '?':
      case '!':
      case '/': return next != c;
      default: return !is_one_of(c, "([{");
    }
  }

  /// And not after a word that may be the rest of it.
  bool opener_closes_later() const {
    const std::string_view rest = rest_of_line(text_, word_.end, edge_reach);
    if (rest.size() == edge_reach) return true;
    for (std::size_t closer = 0, opener = 0; (closer = rest.find(opening_.closer, closer)) != std::string_view::npos;) {
      opener = rest.find(opening_.opener, opener);
      if (opener++ >= closer) return !could_continue(rest.substr(rest.substr(0, closer).rfind(' ') + 1));
      ++closer;
    }
    return false;
  }

  /// Whether what comes next, on this line or a following one, may be more of the word.
  bool line_goes_on() {
    const std::string_view rest = rest_of_line(text_, cursor_.position(), edge_reach);
    if (is_omission(rest)) return true;
    if (rest.size() < edge_reach && std::none_of(rest.begin(), rest.end(), is_alphanumeric)) {
      const std::size_t end = cursor_.position() + rest.size();
      const std::size_t begin = line_begin(text_, word_.begin, 16 * edge_reach);
      const bool cut = end == word_.end || is_space(text_[word_.end]);
      // A mark within the word, as in a dump's column of text, opens nothing.
      if (cut && begin != std::string_view::npos &&
          leaves_a_mark_open(
              concat(text_.substr(begin, word_.begin - begin), text_.substr(word_.end, end - word_.end))))
        return true;
      return !(of_name() && rest.ends_with(end_of_message)) && next_lines_go_on(end + 1);
    }
    while (cursor_.position() < word_.end + edge_reach && cursor_.peek() != EscapedText::end && is_gap(cursor_.peek()))
      cursor_.advance();
    const std::string_view next = text_.substr(cursor_.position());
    // A blank ends a username in a log, but not in what was given as a SUCI.
    if (word_.tail == Word::Tail::username) return starts_paste() && is_letter(cursor_.peek());
    if (word_.tail == Word::Tail::realm) return starts_paste() ? could_continue(next) : completes_realm(next, false);
    return could_continue(next);
  }

  bool next_lines_go_on(std::size_t begin) const {
    const std::string_view model = margin_before(text_, word_.begin);
    // Another writer's line may have come between the two halves.
    for (int count = 0; count < 2 && begin < text_.size(); ++count) {
      const std::string_view line = rest_of_line(text_, begin, longest_margin + edge_reach);
      const std::string_view margin = margin_of(line, model);
      const std::string_view next = trim(line.substr(margin.size()));
      const bool within_time = starts_with_time(line) && margin.size() <= leading_word(line).size() + 1;
      if (!within_time && (count == 0 ? may_be_wrapped_into(margin, next) : completes_imsi(next))) return true;
      if (line.size() == longest_margin + edge_reach) break;
      begin += line.size() + 1;
    }
    return false;
  }

  /// A table's first column is margin only if the next holds another such word. Otherwise it may be this one's end.
  std::string_view margin_of(std::string_view line, std::string_view model) const {
    const std::string_view margin = line.substr(0, shared_margin(model, line).size);
    if (margin.ends_with('/') && margin.size() == leading_word(line).size() + 1) return "";  // a wrapped path
    if (!margin.ends_with(',') || line.substr(margin.size()).starts_with(text_.substr(word_.begin, 2))) return margin;
    const std::size_t before = margin.find_last_not_of("0123456789", margin.size() - 2) + 1;
    const bool in_time = starts_with_time(margin.substr(margin.rfind(' ') + 1));
    return in_time ? margin : margin.substr(0, before);
  }

  bool may_be_wrapped_into(std::string_view margin, std::string_view next) const {
    // Octets with colons between them may be wrapped before a colon.
    const std::string_view octet = next.starts_with(':') ? leading_word(next.substr(1)) : "";
    if (octet.size() == 2 && could_continue(octet)) return true;
    // A word after a time of its own is a new message; otherwise no username could end a line.
    const bool dated = std::count(margin.begin(), margin.end(), ':') >= 2 && word_.tail == Word::Tail::username;
    return ((!dated || starts_with_any(next, "0123456789")) && could_continue(next)) ||
           (next.size() > 1 && is_omission(next));
  }

  bool completes_imsi(std::string_view next) const {
    return word_.tail == Word::Tail::digits && leading_word(next).size() == word_.room &&
           next.substr(word_.room, 1) != " " && could_continue(next);
  }

  bool could_continue(std::string_view next) const {
    const std::string_view word = leading_word(next.substr(0, edge_reach));
    if (starts_with_time(next.substr(0, edge_reach)) || starts_written_suci(next)) return false;
    switch (word_.tail) {
      case Word::Tail::digits: {
        const bool filled = word.size() >= 2 && to_lower(word[word.size() - 2]) == 'f';  // as NAS ends an MSIN
        return filled ? is_hex(word) && word.size() <= word_.room + 1 : is_digits(word, 1, word_.room);
      }
      case Word::Tail::hex: return !word.empty() && is_hex(word) && !word.starts_with("1174");
      case Word::Tail::realm: return completes_realm(next, true);
      case Word::Tail::username: break;
    }
    const bool joiner = next.size() > 1 && is_one_of(static_cast<char32_t>(next[0]), "._-") && is_alphanumeric(next[1]);
    const bool capitalised = word.size() > 1 && to_lower(word[0]) != word[0] && word[1] >= 'a';
    return joiner || (!word.empty() && !capitalised);
  }

  /// Any word could go on a realm, so only one counts that makes more of a domain name of it.
  bool completes_realm(std::string_view next, bool wrapped) const {
    const auto in_realm = [](char c) { return c == '.' || c == '-' || is_digit(c) || (c >= 'a' && c <= 'z'); };
    next = next.substr(0, edge_reach);
    std::string_view more(next.begin(), std::find_if_not(next.begin(), next.end(), in_realm));
    while (more.ends_with('.') || more.ends_with('-')) more.remove_suffix(1);
    if (more.empty() || starts_with_time(more) || starts_written_suci(next)) return false;
    const std::string_view own = text_.substr(word_.begin, word_.end - word_.begin);
    const std::string_view label = own.substr(own.find_last_of(".@%"));
    const bool looks_ended = label[0] == '.' && label.size() > 2 && text_[word_.end] != '.';
    const bool dotted = more.find('.') != std::string_view::npos;
    if (!wrapped) return label.size() <= 2 || (dotted && label.size() != 4);
    return dotted || !looks_ended || more.size() <= (label.size() == 3 ? 2 : 1);
  }

  const Word& word_;
  const Reading& reading_;
  std::string_view text_;
  WordOpening opening_;
  EscapedText cursor_;
};

}  // namespace

Edge edge_of(const Word& word, const Reading& reading) { return WordEdge(word, reading).find(); }

}  // namespace sidf::finder

// A SUCI written out: a service string, a NAI, or free5GC's `nai-1-<hex>`.
#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "finder/candidates/edge.hpp"
#include "finder/lines/escaped_text.hpp"
#include "finder/lines/lines.hpp"
#include "finder/lines/margin.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

bool is_in_name(char c) { return is_alphanumeric(c) || c == '-' || c == '.'; }

bool has_mask(std::string_view word) {
  constexpr std::array<std::string_view, 6> masks = {"xxx", "XXX", "***", "###", "???", "___"};
  return std::any_of(masks.begin(), masks.end(), [&](auto mask) { return word.find(mask) != std::string_view::npos; });
}

/// Whether the text starts with `prefix`, a digit and `suffix`.
bool starts_numbered(EscapedText text, std::string_view prefix, std::string_view suffix) {
  if (!text.skip(prefix) || !is_one_of(text.peek(), "0123456789")) return false;
  text.advance();
  return text.peek() == '\n' || text.skip(suffix);
}

class WrittenWord {
 public:
  WrittenWord(Reading& reading, std::size_t begin)
      : reading_(reading), text_(reading.text), begin_(begin), cursor_(text_, begin, {}) {}

  /// Gives where the search goes on.
  std::size_t read() {
    const bool prefixless = text_[begin_] == '0';
    if (starts_numbered(cursor_, "suci-", "-") || (prefixless && starts_numbered(cursor_, "0-", ""))) {
      read_service_string();
    } else if (starts_numbered(cursor_, "type", ".rid")) {
      read_nai();
    } else if (EscapedText(cursor_).skip("nai-1-74797065")) {
      tail_ = Word::Tail::hex;
      take_while([](char32_t c) { return is_letter(c) || c == '-'; });
      if (cursor_.peek() == '@') return cursor_.passed();  // a SUPI
    } else {
      return begin_ + 1;
    }
    end_ = cursor_.passed();
    readable_ = !read_found_suci(word_, reading_.served, suci_);
    join_wrapped_lines();
    const bool only_a_prefix = word_.size() <= std::string_view("suci-0").size();
    if (!only_a_prefix) report(prefixless ? Standing::number : Standing::suci);
    return end_;
  }

 private:
  void report(Standing standing) {
    if (readable_ && (suci_.scheme == null_scheme || tail_ != Word::Tail::digits)) {
      const bool of_imsi = suci_.supi_type == SupiType::imsi;
      const SuciForm form = tail_ == Word::Tail::digits ? SuciForm::service_string : SuciForm::nai;
      const std::size_t room = of_imsi ? room_in_imsi(suci_, form) : 0;
      evidence_.edge = edge_of({begin_, end_, of_imsi ? Word::Tail::digits : tail_, room}, reading_);
      // A username may hold these, but outside quotes and URLs they are as likely the log's own.
      const bool plain = tail_ != Word::Tail::username || in_url() || word_.find_first_of("!&'*/?`{|}%#$") == npos;
      if (!plain && (opening_.closer.empty() || evidence_.edge != Edge::closed)) evidence_.edge = Edge::marked;
      if (has_mask(word_)) evidence_.edge = Edge::none;
    }
    const bool quoted = opening_.closer.ends_with('"') || opening_.closer == "'";
    const std::string_view in_text = quoted ? "a SUCI in quotes" : "a SUCI in text";
    const std::string_view holder = opening_.url_stops.empty() ? in_text : "a SUCI in a URL";
    reading_.candidates.push_back({{begin_, end_, std::move(word_), holder, doubt_, {standing}}, evidence_});
  }

  void restart(bool percent_escapes) {
    word_.clear();
    cursor_ = EscapedText(text_, begin_, {percent_escapes});
  }

  char32_t second() const {
    EscapedText ahead = cursor_;
    ahead.advance();
    return ahead.peek();
  }

  template <typename Belongs>
  void take_while(const Belongs& belongs) {
    while (word_.size() <= max_suci_text && belongs(cursor_.peek())) cursor_.take(word_);
  }

  /// A dot belongs only between other characters: the last is a sentence's.
  bool in_name(char32_t c) const { return is_letter(c) || c == '-' || (c == '.' && is_letter(second())); }

  bool in_username(char32_t c) const {
    constexpr std::string_view marks = "!#$%&'*+-/=?^_`{|}~";
    if (is_letter(c)) return true;
    if (c == '.') return is_letter(second()) || (is_one_of(second(), marks) && !is_one_of(second(), opening_.closer));
    if (!is_one_of(c, marks)) return false;
    if (is_one_of(c, opening_.url_stops) && !cursor_.spelling().starts_with('%')) return false;
    return cursor_.spelling() != opening_.closer || is_letter(second());
  }

  bool in_url() const { return !opening_.url_stops.empty() || opening_.closer == "%22"; }

  void read_service_string() {
    opening_ = opening_at(text_, begin_);
    if (cursor_.peek() == '0' || EscapedText(cursor_).skip("suci-0")) {
      int hyphens_left = cursor_.peek() == '0' ? 6 : 7;
      return take_while([&](char32_t c) { return (c < 0x80 && is_letter(c)) || (c == '-' && hyphens_left-- > 0); });
    }
    take_while([&](char32_t c) { return in_name(c); });
    // An output that is concealed has a key and a tag, in hex.
    constexpr std::size_t shortest_output = 2 * tag_size;
    const bool may_be_concealed = word_.size() - word_.rfind('-') > shortest_output;
    if (may_be_concealed && !read_found_suci(word_, reading_.served, suci_) && suci_.scheme != null_scheme) return;
    tail_ = Word::Tail::username;
    restart(in_url());
    take_while([&](char32_t c) { return in_username(c); });
  }

  void read_nai() {
    tail_ = Word::Tail::realm;
    include_home_realm();
    opening_ = opening_at(text_, begin_);
    const auto read_user = [&](bool percent_escapes) {
      restart(percent_escapes);
      take_while([&](char32_t c) { return in_username(c); });
      return cursor_.peek() == '@';
    };
    if (!read_user(in_url()) && (word_.find('%') == npos || !read_user(true))) return;
    cursor_.take(word_);
    take_while([&](char32_t c) { return in_name(c); });
  }

  /// A decorated NAI has its home realm in front, so it is the start that a wrap could spoil.
  void include_home_realm() {
    const std::size_t searched = reading_.candidates.empty() ? 0 : reading_.candidates.back().sighting.end;
    std::string_view before = text_.substr(searched, begin_ - searched);
    const bool decorated = before.ends_with('!') || before.ends_with("%21");
    if (decorated) {
      before.remove_suffix(before.ends_with('!') ? 1 : 3);
      while (!before.empty() && (is_in_name(before.back()) || (before.back() & 0x80) != 0)) before.remove_suffix(1);
      begin_ = searched + before.size();
      if (before.ends_with('%')) begin_ += 2;
    }
    const std::size_t line = line_begin(text_, begin_, longest_margin);
    if (line == npos || line < 2) return;
    const std::string_view previous = margin_before(text_, line - 1);
    const std::string_view margin = text_.substr(line, begin_ - line);
    const std::string_view last_word = previous.substr(previous.rfind(' ') + 1);
    const bool realm_above = decorated ? !last_word.empty() && is_in_name(last_word.back()) && line > searched + 1
                                       : last_word.ends_with('!') && last_word.find('.') != npos;
    if (!realm_above || !shared_margin(margin, previous).whole()) return;
    // The realm of an IMSI reads only if all that matters of it is there.
    if (!decorated || text_.substr(begin_, max_nai_part).find("org!type0") == npos) {
      doubt_ = invalid("the NAI seems to be decorated, with its home realm wrapped; give it alone");
    }
  }

  /// Terminals and mail break long lines. This adds the words that start the next lines if they make a SUCI with a
  /// tag, since that will show whether they belong to it.
  void join_wrapped_lines() {
    constexpr int most_lines = 100;
    if (text_.substr(end_, 2).find('\n') == npos) return;
    const std::string_view model = margin_before(text_, begin_);
    std::string joined = word_;
    std::size_t end = end_;
    if (!readable_ && text_[end] == '.') joined += text_[end++];
    for (int count = 0; count < most_lines && text_.substr(end, 1) == "\n" && may_grow(); ++count) {
      const std::string_view piece = continuation(model, rest_of_line(text_, end + 1, max_suci_text));
      if (piece.empty() || (joined += piece).size() > max_suci_text) return;
      end = static_cast<std::size_t>(piece.data() - text_.data()) + piece.size();
      Suci suci;
      if (read_found_suci(joined, reading_.served, suci)) continue;
      if (suci.scheme == null_scheme) return;
      if (!is_plausible(suci)) continue;
      if (piece.find('@') == npos) evidence_.seam = Seam::loose;  // no tag covers a realm
      word_ = joined;
      suci_ = std::move(suci);
      end_ = end;
      readable_ = true;
    }
  }

  bool may_grow() const {
    if (!readable_) return true;
    if (suci_.scheme == null_scheme || tail_ == Word::Tail::realm) return false;
    Suci longer = suci_;
    longer.output.push_back(0);
    return !is_plausible(suci_) || is_plausible(longer);
  }

  std::string_view continuation(std::string_view model, std::string_view line) const {
    const std::string_view rest = trim(line.substr(shared_margin(model, line.substr(0, longest_margin)).size));
    const auto belongs = [](char c) { return is_in_name(c) || c == '@'; };
    std::string_view piece(rest.begin(), std::find_if_not(rest.begin(), rest.end(), belongs));
    if (piece.ends_with('.') && piece.size() < rest.size()) piece.remove_suffix(1);
    // What could be whole does not take the number that another line starts with.
    const bool closed = piece == rest || opening_.closer.starts_with(rest[piece.size()]);
    const bool stray = !closed && is_digits(piece, 1, 8) && readable_ && is_plausible(suci_);
    const bool another = piece.find("suci-") != npos || piece.find("type") != npos || piece.find("nai-1") != npos;
    return stray || another ? "" : piece;
  }

  static constexpr std::size_t npos = std::string_view::npos;

  Reading& reading_;
  std::string_view text_;
  std::size_t begin_;
  std::size_t end_ = 0;
  WordOpening opening_;
  EscapedText cursor_;
  std::string word_;
  Word::Tail tail_ = Word::Tail::digits;
  Suci suci_;
  bool readable_ = false;
  MaybeFault doubt_;
  Evidence evidence_;
};

bool may_be_written_at(std::string_view text, std::size_t position) {
  const char first = to_lower(text[position]);
  if (first != 's' && first != 't' && first != 'n' && first != '0') return false;
  std::string_view rest = text.substr(position);
  if (first != '0') return consume_prefix(rest, "suci") || consume_prefix(rest, "type") || consume_prefix(rest, "nai-");
  constexpr std::size_t size_of_mcc = 3;
  const bool starts_word = position == 0 || is_one_of(static_cast<char32_t>(text[position - 1]), " \t\n\"'`[(=:/");
  return starts_word && consume_prefix(rest, "0-") && rest.substr(0, size_of_mcc + 1).find('-') == size_of_mcc;
}

}  // namespace

void read_written(Reading& reading) {
  for (std::size_t position = 0; position < reading.text.size(); ++position) {
    if (may_be_written_at(reading.text, position))
      position = std::max(position, WrittenWord(reading, position).read() - 1);
  }
}

}  // namespace sidf::finder

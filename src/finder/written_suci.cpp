#include "finder/written_suci.hpp"

#include <algorithm>
#include <array>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/escaped_text.hpp"
#include "identity/fields.hpp"

namespace sidf {
namespace {

constexpr Fault uncertain_end =
    invalid("the SUCI runs into other text or is cut short, and no tag would show a wrong cut; give the SUCI alone");
constexpr Fault decorated_nai =
    invalid("the NAI is decorated: its home realm is the one before the '!'; put that after the '@'");

bool is_one_of(char32_t c, std::string_view ascii) {
  return c < 0x80 && ascii.find(static_cast<char>(c)) != std::string_view::npos;
}
bool is_ascii_word(char32_t c) { return c < 0x80 && is_alphanumeric(static_cast<char>(c)); }
bool is_blank(char32_t c) { return is_one_of(c, " \t\n\v\f\r") || c == 0xa0; }

/// The quotes, dashes and brackets of word processors and of East Asian text.
bool is_typographic(char32_t c) {
  return c == 0xab || c == 0xbb || (c >= 0x2013 && c <= 0x201f) || (c >= 0x3000 && c <= 0x301f) ||
         (c >= 0xff01 && c <= 0xff0f) || c == 0xff1a || c == 0xff1b;
}

bool is_letter(char32_t c) {
  const bool symbol = (c >= 0x2000 && c <= 0x2bff) || c == 0xfeff || c == 0xfffd || is_typographic(c);
  return is_ascii_word(c) || (c >= 0xc0 && c != EscapedText::end && !symbol);
}

/// What the text before a SUCI says about where it will end.
struct Opening {
  /// The quote or bracket that closes it, as it would be written. Empty if none opened it.
  std::string_view closer;
  /// What ends it in a URL. Empty outside one.
  std::string_view url_stops;
  char previous = '\n';
  bool starts_paste = false;
};

Opening opening_of(std::string_view before, Setting setting) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 13> pairs = {{{R"(\\\")", R"(\\\")"},
                                                                                    {R"(\")", R"(\")"},
                                                                                    {"\"", "\""},
                                                                                    {"'", "'"},
                                                                                    {"`", "`"},
                                                                                    {"[", "]"},
                                                                                    {"(", ")"},
                                                                                    {"{", "}"},
                                                                                    {"<", ">"},
                                                                                    {">", "<"},
                                                                                    {"%22", "%22"},
                                                                                    {"&quot;", "&quot;"},
                                                                                    {"“", "”"}}};
  Opening opening{.starts_paste = setting == Setting::paste && before.empty()};
  if (before.empty()) return opening;
  opening.previous = before.back();
  const auto* pair =
      std::find_if(pairs.begin(), pairs.end(), [&](const auto& entry) { return before.ends_with(entry.first); });
  if (pair != pairs.end()) opening.closer = pair->second;
  const std::string_view word = before.substr(before.find_last_of(" \t\r\n\"") + 1);
  if (word.ends_with('/') || word.ends_with("%2F") || word.ends_with("%2f")) opening.url_stops = "/?#";
  if (word.ends_with('=') && word.find_first_of("?&") != std::string_view::npos) opening.url_stops = "&#";
  return opening;
}

class SuciWord {
 public:
  SuciWord(std::string_view text, std::size_t begin, Setting setting, ServedNetworks served)
      : text_(text.substr(0, begin + look_ahead)),
        begin_(begin),
        setting_(setting),
        served_(served),
        opening_(opening_of(text.substr(0, begin).substr(begin - std::min(begin, look_behind)), setting)),
        cursor_(text_, begin, {.stop_at_line_end = setting == Setting::log}) {}

  std::optional<Sighting> read() {
    if (starts("suci-", "-") || (setting_ == Setting::paste && starts("0-", ""))) {
      read_service_string();
    } else if (starts("type", ".rid")) {
      read_nai();
    } else if (!read_wrapped_nai()) {
      return std::nullopt;
    }
    return Sighting{begin_, cursor_.passed(), word_, holder(), doubt_};
  }

 private:
  /// Whether the text starts with `prefix`, a digit and `suffix`.
  bool starts(std::string_view prefix, std::string_view suffix) const {
    EscapedText ahead = cursor_;
    if (!ahead.skip(prefix) || !is_one_of(ahead.peek(), "0123456789")) return false;
    ahead.advance();
    return ahead.skip(suffix);
  }

  std::string_view holder() const {
    if (!opening_.url_stops.empty()) return "a SUCI in a URL";
    return opening_.closer.ends_with('"') || opening_.closer == "'" ? "a SUCI in quotes" : "a SUCI in text";
  }

  void restart(bool percent_escapes) {
    word_.clear();
    cursor_ = EscapedText(text_, begin_, {percent_escapes, setting_ == Setting::log});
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
    if (c == '.') return is_letter(second()) || (is_one_of(second(), marks) && !is_one_of(second(), opening_.closer));
    if (!is_one_of(c, marks)) return is_letter(c);
    if (is_one_of(c, opening_.url_stops) && !cursor_.spelling().starts_with('%')) return false;
    return cursor_.spelling() != opening_.closer || is_letter(second());
  }

  void read_service_string() {
    const bool of_imsi = EscapedText(cursor_).skip("suci-0") || cursor_.peek() == '0';
    take_while([&](char32_t c) { return of_imsi ? is_ascii_word(c) || (c == '-' && !ends_in_output()) : in_name(c); });
    const bool read = !read_found_suci(word_, served_, suci_);
    if (read && suci_.scheme != null_scheme) return join_wrapped_output();
    if (of_imsi) {
      if (read && !msin_ends_here()) doubt_ = uncertain_end;
      return;
    }
    restart(in_url());
    take_while([&](char32_t c) { return in_username(c); });
    if (!username_ends_here()) doubt_ = uncertain_end;
  }

  bool ends_in_output() const {
    constexpr int hyphens_without_prefix = 6;
    return std::count(word_.begin(), word_.end(), '-') == hyphens_without_prefix + (word_[0] == '0' ? 0 : 1);
  }

  bool in_url() const { return !opening_.url_stops.empty() || opening_.closer == "%22"; }

  /// Terminals and mail break long lines. Joining them is safe here, since the tag is checked.
  void join_wrapped_output() {
    while (!is_plausible(suci_) && is_one_of(cursor_.peek(), "\r\n") && word_.size() < max_nai_part) {
      EscapedText ahead = cursor_;
      std::string more;
      while (is_blank(ahead.peek())) ahead.advance();
      while (is_ascii_word(ahead.peek())) ahead.take(more);
      if (more.empty() || !is_hex(more) || read_found_suci(word_ + more, served_, suci_)) return;
      word_ += more;
      cursor_ = ahead;
    }
  }

  void read_nai() {
    const auto read_user = [&](bool percent_escapes) {
      restart(percent_escapes);
      take_while([&](char32_t c) { return in_username(c); });
      return cursor_.peek() == '@';
    };
    if (read_user(in_url()) || read_user(true)) {
      cursor_.take(word_);
      take_while([&](char32_t c) { return in_name(c); });
      // No tag covers the realm, under any scheme.
      const bool of_plmn = word_[std::string_view("type").size()] == '0';
      if (!(of_plmn ? at_punctuation() : name_ends_here())) doubt_ = uncertain_end;
    }
    if (opening_.previous == '!') doubt_ = decorated_nai;
  }

  /// `nai-1-` and the hex of a NAI. With an `@` or other contents it is a SUPI.
  bool read_wrapped_nai() {
    if (!EscapedText(cursor_).skip("nai-1-74797065")) return false;
    take_while([](char32_t c) { return is_ascii_word(c) || c == '-'; });
    if (!name_ends_here()) doubt_ = uncertain_end;
    return cursor_.peek() != '@';
  }

  /// Whether what follows could end a word at all: no ellipsis, mask, control character or joiner.
  bool at_punctuation() const {
    const char32_t c = cursor_.peek();
    if (c == '.') return second() != '.' && !is_letter(second());
    return c == EscapedText::end || is_blank(c) || is_typographic(c) || is_one_of(c, "\"'`,;:!?/&#|()[]{}<>");
  }

  bool msin_ends_here() const {
    if (!at_punctuation()) return false;
    EscapedText ahead = cursor_;
    const bool closed = !opening_.closer.empty() && ahead.spelling() == opening_.closer;
    const bool line_end = is_one_of(ahead.peek(), "\r\n");
    ahead.advance();
    while (!closed && is_blank(ahead.peek())) ahead.advance();
    std::string next;
    while (is_ascii_word(ahead.peek())) ahead.take(next);
    if (next.empty() || !is_hex(next)) return true;
    if (opening_.starts_paste && ahead.peek() == EscapedText::end) return false;
    if ((line_end || is_blank(cursor_.peek())) && is_one_of(ahead.peek(), "/:-.")) return true;  // a date or address
    // Digits that would still fit the IMSI may be the rest of it.
    const HomeNetwork& home = suci_.home_network;
    const std::size_t digits = home.mcc.size() + home.mnc.size() + output_text(suci_).size();
    return !is_digits(next, 1, max_imsi_digits - digits);
  }

  /// For a realm or a username, which any word that follows might go on.
  bool name_ends_here() const {
    if (!at_punctuation()) return false;
    const char32_t c = cursor_.peek();
    if (c == EscapedText::end || is_one_of(c, opening_.url_stops)) return true;
    if (is_blank(c)) return opening_.closer.empty() && !(opening_.starts_paste && is_letter(second()));
    const bool between_columns = is_one_of(c, ",;") && !opening_.starts_paste && opening_.closer.empty();
    return between_columns || !is_letter(second());
  }

  bool username_ends_here() const {
    if (!name_ends_here()) return false;
    if (!opening_.closer.empty()) return cursor_.spelling() == opening_.closer;
    // A username may hold these, but here they are as likely the log's own.
    return in_url() || word_.find_first_of("!&'*/?`{|}%") == std::string::npos;
  }

  std::string_view text_;
  std::size_t begin_;
  Setting setting_;
  ServedNetworks served_;
  Opening opening_;
  EscapedText cursor_;
  std::string word_;
  Suci suci_;
  MaybeFault doubt_;
};

}  // namespace

std::optional<Sighting> read_written_suci(std::string_view text, std::size_t begin, Setting setting,
                                          ServedNetworks served) {
  return SuciWord(text, begin, setting, served).read();
}

}  // namespace sidf

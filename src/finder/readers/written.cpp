// A SUCI that is written out: a service string, a NAI, or free5GC's `nai-1-<hex>`.
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/readers.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

bool is_in_name(char c) { return is_alphanumeric(c) || c == '-' || c == '.'; }

/// Whether `text` starts with `prefix`, a digit and `suffix`. The line may be wrapped after the digit.
bool starts_numbered(std::string_view text, std::string_view prefix, std::string_view suffix) {
  if (!consume_prefix(text, prefix) || text.empty() || !is_digit(text[0])) return false;
  text.remove_prefix(1);
  return text.starts_with('\n') || consume_prefix(text, suffix);
}

bool may_be_written_at(std::string_view text, std::size_t position) {
  const char first = to_lower(text[position]);
  if (first != 's' && first != 't' && first != 'n' && first != '0') return false;
  std::string_view rest = text.substr(position);
  if (first != '0') return consume_prefix(rest, "suci") || consume_prefix(rest, "type") || consume_prefix(rest, "nai-");
  // A service string may lack its prefix, as in `0-001-01-…`.
  const bool starts_word = position == 0 || starts_with_any(text.substr(position - 1), " \t\n\"'`[(=:/");
  return starts_word && starts_numbered(rest, "0-", "") && rest.substr(2, 4).find('-') == 3;
}

/// Reads one word, and leaves it to the verdict whether the word is whole.
class WrittenWord {
 public:
  /// `searched` is where the previous word ended.
  WrittenWord(const PlainText& plain, ServedNetworks served, std::size_t searched, std::size_t begin)
      : plain_(plain), text_(plain.text()), served_(served), searched_(searched), begin_(begin), end_(begin) {}

  std::size_t end() const { return end_; }

  std::optional<Candidate> read() {
    std::string_view rest = text_.substr(begin_);
    const bool prefixless = rest[0] == '0';
    if (starts_numbered(rest, "type", ".rid")) {
      read_nai();
    } else if (prefixless || starts_numbered(rest, "suci-", "-")) {
      read_service_string(prefixless || consume_prefix(rest, "suci-0"));
    } else if (consume_prefix(rest, "nai-1-74797065")) {  // This is `type` in hex.
      opening_ = opening_at(text_, begin_);
      take_while([&](std::string_view next) { return next[0] == '-' || letter_size(next) != 0; });
      if (text_.substr(end_, 1) == "@") return std::nullopt;  // With a realm, it is a SUPI.
    }
    if (word_.empty()) return std::nullopt;
    join_wrapped_lines();
    if (word_.size() <= std::string_view("suci-0").size()) return std::nullopt;

    const bool quoted = opening_.closer == "\"" || opening_.closer == "'";
    const std::string_view in_text = quoted ? "a SUCI in quotes" : "a SUCI in text";
    const std::string_view holder = opening_.url_stops.empty() ? in_text : "a SUCI in a URL";
    const Candidate::End end = may_hold_other_text() ? Candidate::End::unknown : Candidate::End::word;
    const Sighting::Kind kind = prefixless ? Sighting::Kind::number : Sighting::Kind::suci;
    return Candidate{
        {begin_, end_, std::move(word_), holder, doubt_, kind}, end, {text_, begin_, begin_, end_}, damage_};
  }

 private:
  bool is_percent_escape(std::size_t position) const { return plain_.spelling(position).starts_with('%'); }

  bool in_url() const { return !opening_.url_stops.empty() || (begin_ > 0 && is_percent_escape(begin_ - 1)); }

  /// A name may hold a mask, or marks that outside quotes and URLs are as likely to be the log's own.
  bool may_hold_other_text() const {
    for (const char* mask : {"xxx", "XXX", "***", "###", "???", "___"}) {
      if (word_.find(mask) != npos) return true;
    }
    const bool closed = !opening_.closer.empty() && text_.substr(end_).starts_with(opening_.closer);
    return !closed && !in_url() && word_.find('@') == npos && word_.find_first_of("!&'*/?`{|}%#$") != npos;
  }

  template <typename Belongs>
  void take_while(const Belongs& belongs) {
    while (end_ < text_.size() && word_.size() <= max_suci_text && belongs(text_.substr(end_))) {
      const std::size_t size = std::max<std::size_t>(letter_size(text_.substr(end_)), 1);
      word_ += text_.substr(end_, size);
      end_ += size;
    }
  }

  /// A dot belongs to a name only before a letter, since the last one ends a sentence.
  void take_name() {
    take_while(
        [](std::string_view next) { return next[0] == '-' || letter_size(next.substr(next[0] == '.' ? 1 : 0)) != 0; });
  }

  void take_username() {
    constexpr std::string_view marks = "!#$%&'*+-/=?^_`{|}~";
    take_while([&](std::string_view next) {
      if (next[0] == '.') next.remove_prefix(1);
      if (letter_size(next) != 0) return true;
      if (starts_with_any(next, opening_.url_stops)) return is_percent_escape(text_.size() - next.size());
      return starts_with_any(next, marks) && (next.substr(0, 1) != opening_.closer || letter_size(next.substr(1)) != 0);
    });
    // A username may itself hold `%41`. That is an escape only in a URL, or if the `@` or the first `-` is one too.
    const auto is_escaped = [&](std::size_t position) {
      return position < text_.size() && is_percent_escape(position);
    };
    if (in_url() || is_escaped(end_) || is_escaped(begin_ + std::string_view("suci").size())) return;
    word_.clear();
    for (std::size_t at = begin_; at < end_; ++at)
      word_ += is_percent_escape(at) ? plain_.spelling(at) : text_.substr(at, 1);
  }

  void read_service_string(bool of_imsi) {
    opening_ = opening_at(text_, begin_);
    if (of_imsi) {
      constexpr int hyphens_after_prefix = 6;
      int hyphens_left = hyphens_after_prefix + (text_[begin_] == '0' ? 0 : 1);
      return take_while(
          [&](std::string_view next) { return is_alphanumeric(next[0]) || (next[0] == '-' && hyphens_left-- > 0); });
    }
    take_name();
    // A concealed output is hex. Only a username in the clear may go on with other marks.
    Suci suci;
    if (read_found_suci(word_, served_, suci) || suci.scheme == null_scheme) take_username();
  }

  void read_nai() {
    include_home_realm();
    opening_ = opening_at(text_, begin_);
    take_username();
    if (text_.substr(end_, 1) != "@") return;
    word_ += text_[end_++];
    take_name();
  }

  /// A decorated NAI, `home.example!type1.rid0…@visited.example`, has its home realm in front. No tag covers that.
  void include_home_realm() {
    const bool decorated = begin_ > searched_ && text_[begin_ - 1] == '!';
    if (decorated) --begin_;
    while (decorated && begin_ > searched_ && (is_in_name(text_[begin_ - 1]) || (text_[begin_ - 1] & 0x80) != 0))
      --begin_;
    end_ = begin_;
    if (has_realm_above(decorated))
      doubt_ = invalid("the NAI seems to be decorated, with its home realm wrapped; give it alone");
  }

  /// Whether the word starts its line, and the line above ends in a realm and `!`, or in what may start its own realm.
  bool has_realm_above(bool decorated) const {
    const std::size_t line = line_begin(text_, begin_, longest_margin);
    if (line == npos || line < searched_ + 2) return false;
    const std::string_view above = margin_before(text_, line - 1);
    const std::string_view last_word = above.substr(above.rfind(' ') + 1);
    const bool realm_above = decorated ? !last_word.empty() && is_in_name(last_word.back())
                                       : last_word.ends_with('!') && last_word.find('.') != npos;
    return realm_above && shared_margin(text_.substr(line, begin_ - line), above).unmatched.empty();
  }

  /// Terminals and mail wrap long lines. This adds the first words of the next lines if they make a SUCI with a tag,
  /// since the tag will show whether they belong to it. One stray line may stand between them.
  void join_wrapped_lines() {
    if (text_.substr(end_, 1) != "\n" && text_.substr(end_, 2) != ".\n") return;
    Suci suci;
    bool readable = !read_found_suci(word_, served_, suci);
    const std::string_view margin = margin_before(text_, begin_);
    std::string joined = word_;
    std::size_t end = end_;
    if (!readable && text_[end] == '.') joined += text_[end++];
    constexpr int most_lines = 100;
    for (int lines = 0, strays = 0; lines < most_lines && strays < 2 && text_.substr(end, 1) == "\n"; ++lines) {
      if (readable && (joined.find('@') != npos || !may_lack_octets(suci))) return;
      const std::string_view line = rest_of_line(text_, end + 1, max_suci_text);
      const std::string_view rest = trim(line.substr(shared_margin(margin, line.substr(0, longest_margin)).size));
      const std::string_view piece = continuation(rest);
      if ((!rest.empty() && may_be_written_at(rest, 0)) || (joined += piece).size() > max_suci_text) return;
      strays = piece.empty() ? strays + 1 : 0;
      end = piece.empty() ? end + 1 + line.size() : place_in(text_, piece) + piece.size();
      readable = !read_found_suci(joined, served_, suci);
      if (piece.empty() || !readable || suci.scheme == null_scheme || !is_plausible(suci)) continue;
      if (piece.find('@') == npos) damage_ = not_known_whole;  // This matters only if the realm was wrapped.
      word_ = joined;
      end_ = end;
    }
  }

  /// The start of a line if it may be more of a wrapped word. A time is not, and neither is `12` in `12 UEs`.
  static std::string_view continuation(std::string_view rest) {
    const auto belongs = [](char c) { return is_in_name(c) || c == '@'; };
    std::string_view piece(rest.begin(), std::find_if_not(rest.begin(), rest.end(), belongs));
    if (piece.ends_with('.') && piece.size() < rest.size()) piece.remove_suffix(1);
    const bool is_number = is_digits(piece, 1, piece.size()) && rest.substr(piece.size()).starts_with(' ');
    const bool is_hex_or_nai = piece.find_first_not_of("0123456789abcdefABCDEF-") == npos || piece == rest ||
                               piece.find_first_of(".@") != npos;
    return is_hex_or_nai && !is_number && (piece == rest || time_size(rest) < piece.size()) ? piece : "";
  }

  const PlainText& plain_;
  std::string_view text_;
  ServedNetworks served_;
  std::size_t searched_;
  std::size_t begin_;
  std::size_t end_;
  WordOpening opening_;
  std::string word_;
  MaybeFault doubt_;
  MaybeFault damage_;
};

constexpr auto word_anchors =
    std::to_array<std::string_view>({"suci-", "suci%", "suci\\", "suci\x1b", "type#", "nai-1", "nai%2d", "nai\\u"});

}  // namespace

const std::span<const std::string_view> written_anchors = word_anchors;

std::vector<Candidate> read_written(const PlainText& text, ServedNetworks served) {
  std::vector<Candidate> candidates;
  const std::string_view characters = text.text();
  for (std::size_t position = 0, searched = 0; position < characters.size();
       position = std::max(position + 1, searched)) {
    if (!may_be_written_at(characters, position)) continue;
    WrittenWord word(text, served, searched, position);
    if (auto candidate = word.read()) candidates.push_back(std::move(*candidate));
    if (word.end() > position) searched = word.end();
  }
  return candidates;
}

}  // namespace sidf::finder

#include "finder/blocks/plain_text.hpp"

#include <array>
#include <optional>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/blocks/margin.hpp"

namespace sidf::finder {
namespace {

/// What the first `size` characters of some text stand for. A size of 0 leaves the text as it is.
struct Replacement {
  std::size_t size = 0;
  std::string meaning;
};

/// For what a terminal adds, such as the colour code `ESC[1;31m`.
Replacement undo_terminal(std::string_view text) {
  if (text[0] == '\r') return {text.starts_with("\r\n") ? 2U : 1U, "\n"};
  if (text.starts_with("\u00a0")) return {2, " "};
  const std::size_t last = text.substr(0, 32).find_first_not_of("0123456789;", 2);
  return {text.starts_with("\x1b[") && last != npos && starts_with_any(text.substr(last), "mK") ? last + 1 : 0};
}

std::string utf8_of(std::size_t code) {
  const auto tail = [&](unsigned shift) { return static_cast<char>(0x80 | (code >> shift & 0x3f)); };
  if (code < 0x80) return {static_cast<char>(code)};
  if (code < 0x800) return {static_cast<char>(0xc0 | code >> 6), tail(0)};
  return {static_cast<char>(0xe0 | code >> 12), tail(6), tail(0)};
}

/// For the escape whose letter is at `at`, after one or more backslashes.
Replacement undo_backslash(std::string_view text, std::size_t at) {
  constexpr std::string_view letters = "\\\"'/nrte";
  constexpr std::string_view meanings = "\\\"'/\n\r\t\x1b";
  if (at >= text.size()) return {};
  if (const std::size_t index = letters.find(text[at]); index != npos) return {at + 1, {meanings[index]}};
  if (text.substr(at).starts_with("033")) return {at + 3, "\x1b"};
  const std::size_t digits = text[at] == 'u' ? 4 : 2;
  const auto code = number_in(text.substr(at + 1, digits), 16);
  if (!starts_with_any(text.substr(at), "ux") || !code || text.size() <= at + digits) return {};
  // `\xe9` may be an octet or a character, so it becomes one that belongs to no word.
  return {at + 1 + digits, utf8_of(digits == 2 && *code >= 0x80 ? 0xfffd : *code)};
}

Replacement undo_escape(std::string_view text) {
  using Entity = std::pair<std::string_view, char>;
  constexpr auto entities = std::to_array<Entity>({{"&quot;", '"'}, {"&#34;", '"'}, {"&lt;", '<'}, {"&gt;", '>'}});
  for (const auto& [entity, meaning] : entities) {
    if (text.starts_with(entity)) return {entity.size(), {meaning}};
  }
  Replacement undone;
  // JSON inside JSON doubles the backslashes.
  if (text[0] == '\\') undone = undo_backslash(text, text.substr(0, 8).find_first_not_of('\\'));
  if (text[0] == '%' && text.size() > 2 && is_hex(text.substr(1, 2)))
    undone = {3, std::string(as_text(from_hex(text.substr(1, 2))))};
  // An escaped line end parts two words, but the line that holds it goes on.
  if (undone.meaning == "\n" || undone.meaning == "\r") undone.meaning = " ";
  return undone;
}

/// Finds the message in a log record, from its opening mark to its closing one. It is a string, as in `{"log":"hi"}`,
/// or else an array of octets, which is how the journal writes a message with colours.
std::optional<Span> message_in(std::string_view line) {
  if (!trim(line).ends_with('}')) return std::nullopt;
  for (const std::string_view member : {R"("MESSAGE")", R"("log")", R"("msg")", R"("message")"}) {
    const std::size_t name = line.find(member);
    if (name == npos) continue;
    const std::size_t begin = line.find_first_not_of(" :", name + member.size());
    std::size_t end = line[begin] == '[' ? line.find_first_not_of("0123456789, ", begin + 1) : begin + 1;
    while (line[begin] == '"' && end < line.size() && line[end] != '"') end += line[end] == '\\' ? 2U : 1U;
    if (end < line.size() && line[end] == (line[begin] == '[' ? ']' : '"')) return Span{begin, end};
  }
  return std::nullopt;
}

/// For the first character of what is left of a record's message.
Replacement undo_record(std::string_view message, bool is_array) {
  if (is_array) {
    const std::string_view number = leading_word(message);
    if (number.empty()) return {1};
    return {number.size(), {static_cast<char>(parse_decimal(number, 255).value_or(0))}};
  }
  const Replacement escape = message[0] == '\\' ? undo_backslash(message, 1) : Replacement{};
  return escape.size != 0 ? escape : Replacement{1, {message[0]}};
}

}  // namespace

template <typename Rule>
void PlainText::replace_all(std::string_view first_characters, const Rule& rule) {
  const auto occurs = [&](char c) { return text_.find(c) != npos; };
  if (std::none_of(first_characters.begin(), first_characters.end(), occurs)) return;
  PlainText result;
  std::size_t copied = 0;
  for (std::size_t at = 0; (at = text_.find_first_of(first_characters, at)) != npos; at = std::max(at + 1, copied)) {
    const Replacement replacement = rule(text().substr(at));
    if (replacement.size == 0) continue;
    result.copy(*this, {copied, at});
    copied = at + replacement.size;
    result.put(replacement.meaning, source_of({at, copied}));
  }
  result.copy(*this, {copied, text_.size()});
  text_ = std::move(result.text_);
  places_ = std::move(result.places_);
}

PlainText::PlainText(std::string_view source) : source_(source), text_(source) {
  if (source.find('}') != npos) unpack_records();
  replace_all("\x1b\r\xc2", undo_terminal);
}

PlainText PlainText::unescaped() const {
  PlainText result = *this;
  result.replace_all("\\%&", undo_escape);
  result.replace_all("\x1b", undo_terminal);
  return result;
}

/// Puts each record's message in the record's place, so that the rows of a dump become neighbours. The records' other
/// members may hold a SUCI too, and are moved to the end.
void PlainText::unpack_records() {
  PlainText messages;
  PlainText others;
  std::size_t copied = 0;
  for (std::size_t begin = 0, end = 0; begin < source_.size(); begin = end + 1) {
    end = std::min(source_.find('\n', begin), source_.size());
    const auto message = message_in(source_.substr(begin, end - begin));
    if (!message) continue;
    const Span marks = {begin + message->begin, begin + message->end};
    others.put("\n\n\n", {begin, begin + 1});
    others.copy(*this, {begin, marks.begin + 1});
    others.copy(*this, {marks.end, end});
    messages.copy(*this, {copied, begin});
    for (std::size_t at = marks.begin + 1; at < marks.end;) {
      const Replacement next = undo_record(source_.substr(at, marks.end - at), source_[marks.begin] == '[');
      const bool ends_message = next.meaning == "\n" && at + next.size == marks.end;
      if (!ends_message && next.meaning != "\r") messages.put(next.meaning, {at, at + next.size});
      at += next.size;
    }
    messages.put({&end_of_message, 1}, {marks.end, marks.end + 1});
    copied = end;
  }
  if (copied == 0) return;
  messages.copy(*this, {copied, source_.size()});
  messages.copy(others, {0, others.text_.size()});
  text_ = std::move(messages.text_);
  places_ = std::move(messages.places_);
}

void PlainText::put(std::string_view characters, Span source) {
  text_ += characters;
  places_.resize(text_.size(), source);
}

void PlainText::copy(const PlainText& from, Span part) {
  text_.append(from.text_, part.begin, part.end - part.begin);
  for (std::size_t at = part.begin; at < part.end; ++at) places_.push_back(from.source_of({at, at + 1}));
}

Span PlainText::source_of(Span part) const {
  return places_.empty() ? part : Span{places_[part.begin].begin, places_[part.end - 1].end};
}

std::string_view PlainText::spelling(std::size_t position) const {
  const Span place = source_of({position, position + 1});
  return source_.substr(place.begin, place.end - place.begin);
}

}  // namespace sidf::finder

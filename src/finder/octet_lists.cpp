#include <algorithm>
#include <charconv>

#include "base/base64.hpp"
#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/octet_run.hpp"

namespace sidf {
namespace {

constexpr std::size_t shortest_run = 3;

std::string_view word_at(std::string_view text, std::size_t position) {
  text.remove_prefix(position);
  return {text.begin(), std::find_if_not(text.begin(), text.end(), is_alphanumeric)};
}

/// Skips what stands between the items of a list: white space, marks, comments and Java's casts.
std::size_t skip_separators(std::string_view text, std::size_t position, std::string_view marks) {
  constexpr std::size_t longest_comment = 200;
  while (position < text.size()) {
    const std::string_view rest = text.substr(position, longest_comment);
    const std::string_view closer = rest.starts_with("/*") ? "*/" : rest.starts_with("//") ? "\n" : "";
    if (!closer.empty() && rest.find(closer, 2) != std::string_view::npos) {
      position += rest.find(closer, 2) + closer.size();
    } else if (rest.starts_with("(byte)")) {
      position += std::string_view("(byte)").size();
    } else if (is_space(rest[0]) || marks.find(rest[0]) != std::string_view::npos) {
      ++position;
    } else {
      break;
    }
  }
  return position;
}

/// Whether nothing follows but the end of the text, or a mark that closes a list and has no word on its heels.
bool list_closes_at(std::string_view text, std::size_t position) {
  const std::string_view rest = text.substr(position);
  if (rest.empty() || rest == ".") return true;
  const bool closer = std::string_view("]})>\"'`;\x1b").find(rest[0]) != std::string_view::npos;
  return closer && (rest.size() == 1 || !is_alphanumeric(rest[1]));
}

// Each appends the item at `position` and gives its size, or gives 0.
std::size_t append_hex_item(std::string_view text, std::size_t position, Bytes& out) {
  const std::string_view word = word_at(text, position);
  std::string_view digits = word;
  consume_prefix(digits, "0x");
  if (digits.empty() || digits.size() % 2 != 0 || !is_hex(digits)) return 0;
  append_hex(digits, out);
  return word.size();
}

std::size_t append_number_item(std::string_view text, std::size_t position, Bytes& out) {
  const bool negative = text.substr(position).starts_with('-');
  const std::string_view word = word_at(text, position + (negative ? 1 : 0));
  std::string_view digits = word;
  const int base = consume_prefix(digits, "0x") ? 16 : 10;
  // A leading zero means hex, and the two readings must not both succeed.
  if (digits.empty() || (base == 10 && digits.size() > 1 && digits[0] == '0')) return 0;
  std::uint8_t value = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (parsed.ec != std::errc{} || parsed.ptr != digits.data() + digits.size() || (negative && value > 128)) return 0;
  out.push_back(negative ? static_cast<std::uint8_t>(-value) : value);
  return word.size() + (negative ? 1 : 0);
}

struct ListNotation {
  std::size_t (*append_item)(std::string_view text, std::size_t position, Bytes& out);
  std::string_view marks;
  std::string_view name;
};

void add_lists(std::string_view text, const ListNotation& notation, std::vector<OctetRun>& runs) {
  for (std::size_t position = 0; position < text.size();) {
    OctetRun run{.begin = position, .notation = notation.name};
    while (const std::size_t size = notation.append_item(text, position, run.octets)) {
      run.end = position + size;
      position = skip_separators(text, run.end, notation.marks);
    }
    // A list that stops at a comma is one line of a longer one.
    const bool dangling = position == text.size() && run.end > 0 && !trim(text.substr(run.end)).empty();
    run.complete = list_closes_at(text, position) && !dangling;
    if (run.octets.empty()) position += std::max<std::size_t>(word_at(text, position).size(), 1);
    if (run.octets.size() >= shortest_run) runs.push_back(std::move(run));
  }
}

/// A long word by itself, since the numbers around it in a log line would join its list.
void add_hex_words(std::string_view text, std::vector<OctetRun>& runs) {
  constexpr std::size_t shortest_word = 18;
  for (std::size_t position = 0; position < text.size(); ++position) {
    OctetRun run{.begin = position, .end = position + word_at(text, position).size(), .notation = "hex in text"};
    position = run.end;
    if (run.end - run.begin < shortest_word || append_hex_item(text, run.begin, run.octets) == 0) continue;
    const std::size_t next = skip_separators(text, run.end, ",");
    const bool prose = run.begin > 0 && next > run.end && next < text.size() &&
                       (text[next] == '(' || (!is_hex(word_at(text, next)) && !is_digit(text[next])));
    const std::string_view after = word_at(text, next);
    const bool another_identity = after.size() >= shortest_word && after.starts_with("01");
    run.complete = prose || another_identity || list_closes_at(text, next);
    runs.push_back(std::move(run));
  }
}

/// Appends what the escape after a backslash means, and removes it. False if it means no octet.
bool append_escape(std::string_view& rest, Bytes& out) {
  constexpr std::string_view letters = "abfnrtv\\'\"";
  constexpr std::string_view meanings = "\a\b\f\n\r\t\v\\'\"";
  if (rest.empty()) return false;
  if (const std::size_t index = letters.find(rest[0]); index != std::string_view::npos) {
    out.push_back(static_cast<std::uint8_t>(meanings[index]));
    rest.remove_prefix(1);
    return true;
  }
  const bool hex = consume_prefix(rest, "x");
  const std::string_view digits = rest.substr(0, hex ? 2 : 3);
  std::uint8_t value = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value, hex ? 16 : 8);
  const auto size = static_cast<std::size_t>(parsed.ptr - digits.data());
  if (parsed.ec != std::errc{} || (hex && size != 2)) return false;
  out.push_back(value);
  rest.remove_prefix(size);
  return true;
}

/// Reads up to the closing quote, and on through literals that adjoin. Without a quote, reads escapes only.
bool append_string(std::string_view& rest, char quote, Bytes& out) {
  while (!rest.empty() && rest[0] != '\n' && (quote != 0 || rest[0] == '\\')) {
    const char c = rest[0];
    rest.remove_prefix(1);
    if (c == '\\') {
      if (!append_escape(rest, out)) return false;
    } else if (c != quote) {
      out.push_back(static_cast<std::uint8_t>(c));
    } else {
      std::string_view next = rest.substr(skip_separators(rest, 0, "\\+"));
      consume_prefix(next, "b");
      if (!next.starts_with(quote)) return rest.empty() || !is_alphanumeric(rest[0]);
      rest = next.substr(1);
    }
  }
  return quote == 0 && trim(rest).empty();
}

void add_escaped_strings(std::string_view text, std::vector<OctetRun>& runs) {
  for (std::size_t position = 0; (position = text.find_first_of("\"'\\", position)) != std::string_view::npos;) {
    const char quote = text[position] == '\\' ? '\0' : text[position];
    std::string_view rest = text.substr(quote == 0 ? position : position + 1);
    OctetRun run{.begin = position, .notation = "a string of escaped octets"};
    run.complete = append_string(rest, quote, run.octets);
    position = run.end = text.size() - rest.size();
    // Every identity and message has one of these; a quoted line of text has neither.
    const bool binary = std::any_of(run.octets.begin(), run.octets.end(), [](std::uint8_t c) { return c <= 1; }) ||
                        (!run.octets.empty() && run.octets[0] == 0x11);
    if (binary && run.octets.size() >= shortest_run) runs.push_back(std::move(run));
  }
}

void add_base64_words(std::string_view text, std::vector<OctetRun>& runs) {
  constexpr std::size_t shortest_word = 12;
  const auto in_alphabet = [](char c) { return is_alphanumeric(c) || c == '+' || c == '/'; };
  for (std::size_t position = 0; position < text.size(); ++position) {
    const std::size_t begin = position;
    while (position < text.size() && in_alphabet(text[position])) ++position;
    while (position < text.size() && text[position] == '=' && (position - begin) % 4 != 0) ++position;
    const std::string_view word = text.substr(begin, position - begin);
    if (word.size() < shortest_word || word.size() % 4 != 0 || is_hex(word)) continue;
    if (const auto octets = decode_base64(word)) {
      const bool complete = list_closes_at(text, skip_separators(text, position, ""));
      runs.push_back({Bytes(octets->begin(), octets->end()), begin, position, base64_notation, complete});
    }
  }
}

}  // namespace

std::vector<OctetRun> read_octet_lists(std::string_view text) {
  std::vector<OctetRun> runs;
  add_lists(text, {append_number_item, ",", "an array"}, runs);
  add_lists(text, {append_hex_item, ",:-", "octets in hex"}, runs);
  add_hex_words(text, runs);
  add_escaped_strings(text, runs);
  add_base64_words(text, runs);
  return runs;
}

}  // namespace sidf

#include "finder/blocks/margin.hpp"

#include <charconv>
#include <cstring>

#include "base/hex.hpp"
#include "base/text.hpp"

namespace sidf::finder {
namespace {

inline std::size_t consume_while(std::string_view& text, bool (*belongs)(char)) {
  std::size_t count = 0;
  while (count < text.size() && belongs(text[count])) ++count;
  text.remove_prefix(count);
  return count;
}

/// Removes the start of `text` if it has this shape, in which `#` stands for any digit.
bool consume_shape(std::string_view& text, std::string_view shape) {
  const auto fits = [](char wanted, char c) { return wanted == '#' ? is_digit(c) : wanted == c; };
  if (text.size() < shape.size() || !std::equal(shape.begin(), shape.end(), text.begin(), fits)) return false;
  text.remove_prefix(shape.size());
  return true;
}

/// Whether two words could stand at the same place in neighbouring margins, as `0010` and `0020` or `L9` and `L10` can.
bool differ_only_in_numbers(std::string_view above, std::string_view own) {
  if (consume_prefix(above, "0x") != consume_prefix(own, "0x")) return false;
  // A number that is not filled up with zeros may gain a digit, as from 99 to 100.
  const bool gains_a_digit = own.size() == above.size() + 1 && !above.starts_with('0') && !own.starts_with('0');
  if (own.size() != above.size() && !gains_a_digit) return false;
  if (is_hex(above) && is_hex(own)) return true;
  while (!above.empty() && !own.empty()) {
    if ((consume_while(above, is_digit) != 0) != (consume_while(own, is_digit) != 0)) return false;
    if (!consume_prefix(own, above.substr(0, 1))) return false;
    above.remove_prefix(above.empty() ? 0 : 1);
  }
  return above.empty() && own.empty();
}

constexpr std::size_t digits_of_unix_time = 10;

/// Walks along a margin and the start of a later line, one time, word or mark after the other.
struct MarginWalk {
  std::string_view model;
  std::string_view line;
  std::size_t distance;
  SharedMargin numbers;
  bool is_later = false;

  /// Passes the next piece of both, or gives false if they differ.
  bool step() {
    if (!is_alphanumeric(model[0])) {
      // grep puts `:` after the number of a line that matches, and `-` after that of its neighbours.
      const bool same = model[0] == line[0] || (starts_with_any(model, ":-") && starts_with_any(line, ":-"));
      return same && pass(1, 1);
    }
    const bool is_time = time_size(model) != 0;
    const std::string_view above = is_time ? model.substr(0, time_size(model)) : leading_word(model);
    const std::string_view own = is_time ? line.substr(0, time_size(line)) : leading_word(line);
    if (is_time ? own.empty() : !differ_only_in_numbers(above, own)) return false;
    if (!is_time && time_size(line) != 0 && step_between(above, own, 10) > distance) return false;

    // A number before this piece was not the last, so it is no offset and must count on.
    const bool backwards = is_time && !is_later && own.size() == above.size() && own < above;
    numbers.in_order = numbers.in_order && numbers.counts_on && !backwards;
    numbers.has_time = numbers.has_time || is_time;
    is_later = is_later || (is_time && own != above);
    const std::size_t prefix = own.starts_with("0x") ? 2 : 0;
    const bool is_number = !is_time && is_hex(own.substr(prefix));
    numbers.number_above = is_number ? above.substr(prefix) : "";
    numbers.number = is_number ? own.substr(prefix) : "";
    const std::size_t lines = step_between(above, own, 10);
    const bool is_clock = lines != npos && own.size() >= digits_of_unix_time && own[0] != '0';
    numbers.counts_on = !is_number || own == above || lines <= distance || is_clock;
    return pass(above.size(), own.size());
  }

  bool pass(std::size_t of_model, std::size_t of_line) {
    model.remove_prefix(of_model);
    line.remove_prefix(of_line);
    return true;
  }
};

}  // namespace

std::size_t line_begin(std::string_view text, std::size_t position, std::size_t reach) {
  const std::size_t from = position - std::min(position, reach);
  const std::string_view before = text.substr(from, position - from);
  // This is faster than rfind, which looks at one character at a time.
  const void* previous_end = before.empty() ? nullptr : memrchr(before.data(), '\n', before.size());
  if (previous_end == nullptr) return from == 0 ? 0 : npos;
  return static_cast<std::size_t>(static_cast<const char*>(previous_end) - text.data()) + 1;
}

std::string_view rest_of_line(std::string_view text, std::size_t position, std::size_t reach) {
  const std::string_view rest = text.substr(std::min(position, text.size()), reach);
  return rest.substr(0, rest.find('\n'));
}

std::string_view margin_before(std::string_view text, std::size_t position) {
  const std::size_t begin = line_begin(text, position, longest_margin);
  return begin == npos ? "" : text.substr(begin, position - begin);
}

std::string_view leading_word(std::string_view text) {
  std::string_view rest = text;
  return text.substr(0, consume_while(rest, is_alphanumeric));
}

bool has_word(std::string_view text) { return std::any_of(text.begin(), text.end(), is_alphanumeric); }

std::optional<std::size_t> number_in(std::string_view digits, int base) {
  std::size_t value = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  return parsed.ec == std::errc{} && parsed.ptr == digits.data() + digits.size() ? std::optional(value) : std::nullopt;
}

std::size_t step_between(std::string_view first, std::string_view second, int base) {
  const auto from = number_in(first, base);
  const auto to = number_in(second, base);
  return from && to && *to >= *from ? *to - *from : npos;
}

std::size_t time_size(std::string_view text) {
  std::string_view rest = text.substr(0, longest_margin);
  const std::size_t digits = consume_while(rest, is_digit);
  const char mark = digits == 0 || rest.empty() ? ' ' : rest[0];
  if (mark != '.' && mark != '/' && mark != (digits == 4 ? '-' : ':')) return 0;
  rest = text.substr(0, longest_margin);
  const auto passed = [&] { return place_in(text, rest); };
  const auto consume_any = [&](std::initializer_list<std::string_view> shapes) {
    return std::any_of(shapes.begin(), shapes.end(), [&](auto shape) { return consume_shape(rest, shape); });
  };
  if (consume_any({"####-##-##T", "####-##-##", "####/##/##", "##/##"})) return passed();
  if (!consume_any({"##:##:##", "#:##:##"})) {
    consume_while(rest, is_digit);
    if (!consume_shape(rest, ".#")) return 0;
  } else if (const bool in_millis = starts_with_any(rest, ",:") && is_digits(leading_word(rest.substr(1)), 3, 6);
             !consume_any({".#"}) && !(in_millis && consume_any({",", ":"}))) {
    // With a further pair, as in `01:02:03:f8`, these are octets.
    if (rest.size() > 1 && hex_value(rest[rest[0] == ':' ? 1 : 0]) >= 0) return 0;
  }
  consume_while(rest, is_digit);
  consume_any({"+##:##", "-##:##", "+####", "-####", " +####", " -####"});
  return passed();
}

bool is_omission(std::string_view text) {
  text = trim(text);
  if (starts_with_any(text, "[(<")) text.remove_prefix(1);
  if (consume_prefix(text, "trunc") || consume_prefix(text, "redacted") || consume_prefix(text, "xx")) return true;
  return (text.starts_with("..") || text.starts_with("…") || starts_with_any(text, "*#>$\\")) && !has_word(text);
}

SharedMargin shared_margin(std::string_view model, std::string_view line, std::size_t distance) {
  SharedMargin shared{.unmatched = model};
  MarginWalk walk{model, line, distance};
  for (bool after_mark = true;;) {
    // Blanks pad numbers and names, so their count says nothing.
    const bool model_blank = consume_while(walk.model, is_space) != 0;
    const bool line_blank = consume_while(walk.line, is_space) != 0 || walk.line.empty();
    if (after_mark || (model_blank && line_blank) || (!model_blank && walk.model.empty())) {
      shared = walk.numbers;
      shared.size = line.size() - walk.line.size();
      shared.unmatched = walk.model;
    }
    if (walk.model.empty() || walk.line.empty()) return shared;
    after_mark = !is_alphanumeric(walk.model[0]);
    if (!walk.step()) return shared;
  }
}

std::string_view padded_offset_in(std::string_view margin) {
  margin = margin.substr(0, margin.find_last_not_of(" \t\f:-|]") + 1);
  const std::string_view offset = margin.substr(margin.find_last_not_of("0123456789abcdefABCDEF") + 1);
  margin.remove_suffix(offset.size());
  if (margin.ends_with("0x")) return offset;
  const bool in_time = margin.ends_with('.') || margin.ends_with(',') || (offset.size() == 2 && margin.ends_with(':'));
  const bool apart = margin.empty() || !is_alphanumeric(margin.back());
  return offset.size() > 1 && offset[0] == '0' && apart && !in_time ? offset : "";
}

}  // namespace sidf::finder

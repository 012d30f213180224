#include "finder/lines/margin.hpp"

#include <algorithm>
#include <charconv>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/lines/lines.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t longest_line_number = 7;

template <typename Belongs>
std::size_t consume_while(std::string_view& text, const Belongs& belongs) {
  const auto count = static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), belongs) - text.begin());
  text.remove_prefix(count);
  return count;
}

bool differ_only_in_numbers(std::string_view left, std::string_view right) {
  constexpr std::size_t longest_offset = 16;
  if (left == right) return true;
  if (left.size() > longest_offset || right.size() > longest_offset) return false;
  if (consume_prefix(left, "0x") != consume_prefix(right, "0x")) return false;
  // A number that is filled up with zeros, or that is long, keeps its size.
  const auto is_fixed = [](std::string_view word) {
    return word.size() > 1 && is_hex(word) && (word[0] == '0' || word.size() > longest_line_number);
  };
  if (is_fixed(left) || is_fixed(right) || (left.size() == right.size() && is_hex(left)))
    return left.size() == right.size() && is_hex(left) && is_hex(right);
  while (!left.empty() && !right.empty()) {
    if (is_digit(left[0]) && is_digit(right[0])) {
      consume_while(left, is_digit);
      consume_while(right, is_digit);
    } else if (!consume_prefix(right, left.substr(0, 1))) {
      return false;
    } else {
      left.remove_prefix(1);
    }
  }
  return left.empty() && right.empty();
}

std::optional<std::size_t> number_in(std::string_view digits, int base) {
  std::size_t value = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  return parsed.ec == std::errc{} && parsed.ptr == digits.data() + digits.size() ? std::optional(value) : std::nullopt;
}

bool starts_with_date(std::string_view text) {
  return text.size() > 7 && text[4] == '-' && text[7] == '-' && starts_with_time(text);
}

/// A small number with only a blank after it could be anything, unless it counts on.
bool is_stray_number(std::string_view model, std::string_view line) {
  constexpr std::size_t most_digits = 5;
  const std::string_view before = leading_word(model);
  const std::string_view now = leading_word(line);
  if (!is_digits(before, 1, most_digits) || model.find_first_of(" \t") != before.size() || before[0] == '0')
    return false;
  const std::size_t step = step_between(before, now, 10).value_or(3);
  return step > 2 && (step % 8 != 0 || now.size() != before.size());
}

}  // namespace

std::string_view margin_before(std::string_view text, std::size_t position) {
  const std::size_t begin = line_begin(text, position, longest_margin);
  return begin == std::string_view::npos ? "" : text.substr(begin, position - begin);
}

SharedMargin shared_margin(std::string_view model, std::string_view line) {
  const std::size_t line_size = line.size();
  SharedMargin shared{.unmatched = model};
  const auto share = [&] { shared = {line_size - line.size(), model}; };
  bool in_date = false;
  for (bool first = true;; first = false) {
    // Blanks pad numbers and names, so their count says nothing.
    const bool model_blank = consume_while(model, is_space) != 0;
    const bool line_blank = consume_while(line, is_space) != 0;
    if (model_blank && (line_blank || line.empty())) share();
    if (model.empty()) {
      const bool apart = first || !model_blank || line_blank || line.empty() || is_omission(line);
      if (apart) share();
      break;
    }
    if (line.empty() || ((first || (model_blank && leading_word(model).size() <= 2)) && is_stray_number(model, line)))
      break;
    if (is_alphanumeric(model[0])) {
      const std::string_view word = leading_word(line);
      if (!differ_only_in_numbers(leading_word(model), word)) break;
      in_date = starts_with_date(line) || starts_with_date(model);
      model.remove_prefix(leading_word(model).size());
      line.remove_prefix(word.size());
      continue;
    }
    const auto is_greps = [](char c) { return c == ':' || c == '-'; };  // for a match, and for its context
    if (model[0] != line[0] && (!is_greps(model[0]) || !is_greps(line[0]) || in_date)) break;
    model.remove_prefix(1);
    line.remove_prefix(1);
    share();
  }
  return shared;
}

std::string_view offset_in(std::string_view margin) {
  constexpr std::size_t longest = 16;
  if (margin.empty()) return "";
  const std::size_t end = margin.find_last_not_of(" \t\f:-|]") + 1;
  std::size_t begin = end;
  while (begin > 0 && end - begin <= longest && hex_value(margin[begin - 1]) >= 0) --begin;
  const char before = begin == 0 ? ' ' : margin[begin - 1];
  // The seconds of a time, and their fraction, are no offset.
  const bool after_minutes = before == ':' && end - begin == 2 && begin >= 4 && margin[begin - 4] == ':';
  const bool apart = !is_alphanumeric(before) || (before == 'x' && margin.substr(0, begin).ends_with("0x"));
  return apart && before != '.' && before != ',' && !after_minutes ? margin.substr(begin, end - begin) : "";
}

bool starts_from_zero(std::string_view offset) { return offset.size() > 1 && number_in(offset, 10) == 0; }

std::optional<std::size_t> step_between(std::string_view first, std::string_view second, int base) {
  if (first.empty() || second.empty()) return std::nullopt;
  const auto from = number_in(first, base);
  const auto to = number_in(second, base);
  return from && to && *to >= *from ? std::optional(*to - *from) : std::nullopt;
}

bool skips_lines(std::string_view margin, std::string_view next) {
  if (margin == next) return false;
  const auto line_number = [](std::string_view text) {
    text = trim(text);
    // grep puts the file's name first.
    if (!text.empty() && !is_digit(text[0])) text = offset_in(text.substr(0, text.find_first_of(" \t")));
    const std::string_view word = leading_word(text);
    return word.size() > longest_line_number || text.substr(word.size()).starts_with('.') ? "" : word;
  };
  const auto skips = [](std::string_view first, std::string_view second) {
    return step_between(first, second, 10).value_or(step_between(first, second, 16).value_or(0)) > 1;
  };
  const std::string_view offset = offset_in(margin);
  const std::size_t octets = step_between(offset, offset_in(next), 16).value_or(0);
  const std::string_view number = line_number(margin);
  const std::string_view next_number = line_number(next);
  const bool runs_backwards = step_between(next_number, number, 10).value_or(0) != 0;
  return runs_backwards || skips(number, next_number) || (offset.starts_with('0') && skips(offset, offset_in(next))) ||
         (octets != 0 && octets % 16 == 0 && octets <= 256);
}

bool starts_next_line(std::string_view text, std::size_t position) {
  const std::string_view number = leading_word(text.substr(position, longest_line_number));
  if (!starts_with_any(number, "123456789") || !starts_with_any(text.substr(position + number.size()), " \t:-"))
    return false;
  const std::string_view margin = margin_before(text, position);
  if (step_between(leading_word(trim(margin)), number, 10) != 1) return false;
  const std::string_view line = rest_of_line(text, position, longest_margin);
  return shared_margin(margin, line).size > number.size() && !trim(line.substr(number.size() + 1)).empty();
}

bool is_omission(std::string_view text) {
  text = trim(text);
  if (text.starts_with('[') || text.starts_with('(') || text.starts_with('<')) text.remove_prefix(1);
  if (consume_prefix(text, "trunc") || consume_prefix(text, "redacted") || consume_prefix(text, "xx")) return true;
  return (text.starts_with("..") || text.starts_with("…") || starts_with_any(text, "*#>$\\")) && !has_word(text);
}

bool has_word(std::string_view text) { return std::any_of(text.begin(), text.end(), is_alphanumeric); }

std::string_view leading_word(std::string_view text) {
  return {text.begin(), std::find_if_not(text.begin(), text.end(), is_alphanumeric)};
}

bool starts_with_time(std::string_view text) {
  if (consume_while(text, is_digit) == 0 || text.empty()) return false;
  const char mark = text[0];
  text.remove_prefix(1);
  const std::size_t digits = consume_while(text, is_digit);
  if (mark == '.' || mark == '/') return digits != 0;
  return digits == 2 && (mark == ':' || (mark == '-' && text.starts_with('-')));
}

}  // namespace sidf::finder

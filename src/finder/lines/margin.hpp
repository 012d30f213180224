#pragma once

#include <optional>
#include <string_view>

// What neighbouring lines have in front: numbers, times, names, quote marks and offsets. It is never data.
namespace sidf::finder {

constexpr std::size_t longest_margin = 256;

/// What stands before `position` on its line. Empty if that is too long for a margin.
std::string_view margin_before(std::string_view text, std::size_t position);

struct SharedMargin {
  std::size_t size = 0;
  /// The model from where the two part.
  std::string_view unmatched;

  bool whole() const { return unmatched.empty(); }
};

/// How much of the start of `line` has the shape of `model`: the same words and marks, but for their numbers.
SharedMargin shared_margin(std::string_view model, std::string_view line);

/// The offset that `margin` ends in, without `0x`. Empty if it ends in none.
std::string_view offset_in(std::string_view margin);

/// Whether an offset starts a dump.
bool starts_from_zero(std::string_view offset);

/// How far the second number is after the first. Empty if either is none, or they run backwards.
std::optional<std::size_t> step_between(std::string_view first, std::string_view second, int base);

/// Whether the line numbers or offsets in two margins show that a line between them is missing.
bool skips_lines(std::string_view margin, std::string_view next);

/// Whether the next line's number stands at `position` within a numbered line, with more text after it.
bool starts_next_line(std::string_view text, std::size_t position);

/// Whether `text` says that something was left out.
bool is_omission(std::string_view text);

bool has_word(std::string_view text);

/// The letters and digits that `text` starts with.
std::string_view leading_word(std::string_view text);

/// Whether `text` starts with a date, a time or a dotted number.
bool starts_with_time(std::string_view text);

}  // namespace sidf::finder

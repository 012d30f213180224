#pragma once

#include <optional>
#include <string_view>

// A margin is what neighbouring lines have in front of their data: line numbers, times, names, quote marks and offsets.
namespace sidf::finder {

constexpr std::size_t npos = std::string_view::npos;
/// No function looks further along a line than this, which keeps the search linear on very long lines.
constexpr std::size_t longest_margin = 256;

/// hexdump and od print offsets of at least this many digits.
constexpr std::size_t shortest_tool_offset = 6;

/// The start of the line that `position` is in, or `npos` if that is more than `reach` characters away.
std::size_t line_begin(std::string_view text, std::size_t position, std::size_t reach);
/// The text from `position` to the end of its line, but `reach` characters at most. It is empty past the text's end.
std::string_view rest_of_line(std::string_view text, std::size_t position, std::size_t reach = longest_margin);
/// What stands before `position` on its line. It is empty if that is too long for a margin.
std::string_view margin_before(std::string_view text, std::size_t position);

/// Where `part`, which is a view into `text`, starts in it.
inline std::size_t place_in(std::string_view text, std::string_view part) {
  return static_cast<std::size_t>(part.data() - text.data());
}

/// The letters and digits that `text` starts with.
std::string_view leading_word(std::string_view text);
bool has_word(std::string_view text);
std::optional<std::size_t> number_in(std::string_view digits, int base);
/// How far the second number lies after the first, or `npos` if it lies before it or either is no number.
std::size_t step_between(std::string_view first, std::string_view second, int base);
/// The size of the date or time that `text` starts with, such as `09:26:53.589`, or 0.
std::size_t time_size(std::string_view text);
/// Whether `text` says that something was left out, as `...`, `[truncated]` and a pager's `>` do.
bool is_omission(std::string_view text);

struct SharedMargin {
  /// How many characters of the line are margin.
  std::size_t size = 0;
  /// The end of the model that the line lacks. It is empty if the line has the whole margin.
  std::string_view unmatched;
  /// If the shared part ends in a number, these are the model's and the line's. They may be offsets.
  std::string_view number_above;
  std::string_view number;
  /// Whether those two are the same, or follow each other as line numbers do.
  bool counts_on = true;
  /// Whether no time runs backwards, and no other number shows that a line is missing.
  bool in_order = true;
  bool has_time = false;
};

/// Compares the start of `line` with `model`, the margin of a line that stands `distance` lines above it. They match as
/// far as they differ only in their numbers: `amf.log:9: 0000: ` matches all of `amf.log-10- 0010: `.
SharedMargin shared_margin(std::string_view model, std::string_view line, std::size_t distance = 1);

/// The offset that `margin` ends in, if that starts with a zero as most do: `0010` for `amf | 0x0010: `. Else empty.
std::string_view padded_offset_in(std::string_view margin);

}  // namespace sidf::finder

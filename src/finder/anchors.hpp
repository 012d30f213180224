#pragma once

#include <string_view>

// An anchor is a short pattern that a SUCI or its message may start with, such as `7e_00`. Most of a log has none, and
// `scan` skips that part. Each reader lists its own anchors. In them, small letters match in either case, and:
//
//   #  a digit        F  a hex digit             A  a letter or digit     N  one or more digits
//   P  a plus sign    +  a gap between items     _  a gap or nothing      ^  the start of a word
//   U  an underscore
namespace sidf::finder {

/// No SUCI starts with an anchor that takes more characters than this.
constexpr std::size_t longest_anchor = 192;

/// The place of the last character of the first anchor from `from` on, or `npos`.
std::size_t find_anchor(std::string_view text, std::size_t from = 0);

}  // namespace sidf::finder

#pragma once

#include <string_view>

namespace sidf::finder {

constexpr std::size_t longest_anchor = 24;

/// The last character of the first thing in `text` that a SUCI could start with, in any notation, or `npos`. Most of
/// a log has none, and is not searched.
std::size_t find_anchor(std::string_view text, std::size_t from = 0);

}  // namespace sidf::finder

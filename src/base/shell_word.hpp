#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "base/text.hpp"

namespace sidf {

/// Quotes `text` if a shell needs that, so that a command that a message suggests can be pasted as it is.
inline std::string shell_word(std::string_view text) {
  const auto plain = [](char c) { return is_alphanumeric(c) || c == '/' || c == '.' || c == '-' || c == '_'; };
  if (!text.empty() && std::all_of(text.begin(), text.end(), plain)) return std::string(text);
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string(1, c);
  return word + "'";
}

}  // namespace sidf

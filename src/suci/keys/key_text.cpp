#include "suci/keys/key_text.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"

namespace sidf {
namespace {

/// A run of an encoding's `characters` looks like a key if it is long enough, and has enough `telling` ones.
struct KeyEncoding {
  bool (*characters)(char);
  std::ptrdiff_t least_length;
  bool (*telling)(char);
  std::ptrdiff_t least_telling;
};

constexpr KeyEncoding key_in_hex{is_in_hex_octets, 32, [](char c) { return hex_value(c) >= 0; }, 32};

/// 32 octets take 43 characters. Long paths are made of the same characters, but have few capitals.
constexpr KeyEncoding key_in_base64{[](char c) {
                                      return is_alphanumeric(c) || is_space(c) || starts_with_any({&c, 1}, "+/-_=");
                                    },
                                    43, [](char c) { return to_lower(c) != c; }, 8};

}  // namespace

bool is_in_hex_octets(char c) { return hex_value(c) >= 0 || is_space(c) || starts_with_any({&c, 1}, ":,xX\\"); }

std::vector<std::string_view> key_like_runs(std::string_view text) {
  if (text.find(pem_marker) != std::string_view::npos) return {text};
  std::vector<std::string_view> runs;
  for (const KeyEncoding& encoding : {key_in_hex, key_in_base64}) {
    for (auto start = text.begin(); (start = std::find_if(start, text.end(), encoding.characters)) != text.end();) {
      const auto end = std::find_if_not(start, text.end(), encoding.characters);
      if (end - start >= encoding.least_length && std::count_if(start, end, encoding.telling) >= encoding.least_telling)
        runs.emplace_back(start, end);
      start = end;
    }
  }
  return runs;
}

bool looks_like_key(std::string_view text) {
  const auto runs = key_like_runs(text);
  if (std::find(runs.begin(), runs.end(), text) != runs.end()) return true;
  // A typing error, such as O for 0, splits the run.
  constexpr std::ptrdiff_t most_typing_errors = 2;
  return text.size() >= 64 && text.find_first_of("./") == std::string_view::npos &&
         std::ssize(text) - std::count_if(text.begin(), text.end(), is_in_hex_octets) <= most_typing_errors;
}

}  // namespace sidf

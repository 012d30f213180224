#include "finder/candidates/word.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "finder/lines/escaped_text.hpp"
#include "finder/lines/margin.hpp"
#include "suci/identity/forms.hpp"

namespace sidf::finder {

bool is_typographic(char32_t c) {
  return c == 0xab || c == 0xbb || (c >= 0x2013 && c <= 0x201f) || (c >= 0x3000 && c <= 0x301f) ||
         (c >= 0xff01 && c <= 0xff0f) || c == 0xff1a || c == 0xff1b;
}

bool is_one_of(char32_t c, std::string_view ascii) {
  return c < 0x80 && std::find(ascii.begin(), ascii.end(), static_cast<char>(c)) != ascii.end();
}

bool is_letter(char32_t c) {
  if (c < 0x80) return is_alphanumeric(static_cast<char>(c));
  const bool symbol = (c >= 0x2000 && c <= 0x2bff) || c == 0xfeff || c == 0xfffd || is_typographic(c);
  return c >= 0xc0 && c != EscapedText::end && !symbol;
}

WordOpening opening_at(std::string_view text, std::size_t begin) {
  using Marks = std::pair<std::string_view, std::string_view>;
  static constexpr auto pairs = std::to_array<Marks>({{R"(\\\")", R"(\\\")"},
                                                      {R"(\")", R"(\")"},
                                                      {"\"", "\""},
                                                      {"'", "'"},
                                                      {"`", "`"},
                                                      {"[", "]"},
                                                      {"(", ")"},
                                                      {"{", "}"},
                                                      {"<", ">"},
                                                      {">", "<"},
                                                      {"%22", "%22"},
                                                      {"&quot;", "&quot;"},
                                                      {"**", "**"},
                                                      {"“", "”"}});
  const std::string_view before = text.substr(0, begin).substr(begin - std::min(begin, longest_margin));
  WordOpening opening;
  if (before.empty() || is_space(before.back())) return opening;
  const auto* pair =
      std::find_if(pairs.begin(), pairs.end(), [&](const auto& entry) { return before.ends_with(entry.first); });
  if (pair != pairs.end()) opening = {pair->first, pair->second};
  if (before.ends_with('/') || before.ends_with("%2F") || before.ends_with("%2f")) opening.url_stops = "/?#";
  if (before.ends_with('=')) {
    const auto is_telling = [](char c) { return c == '?' || c == '&' || c == '"' || is_space(c); };
    const auto telling = std::find_if(before.rbegin(), before.rend(), is_telling);
    if (telling != before.rend() && (*telling == '?' || *telling == '&')) opening.url_stops = "&#";
  }
  return opening;
}

bool starts_written_suci(std::string_view text) {
  if (consume_prefix(text, "suci-")) return !text.empty() && is_digit(text[0]);
  return consume_prefix(text, "nai-1-") || starts_like_nai(text.substr(0, std::string_view("type0.rid").size()));
}

}  // namespace sidf::finder

#pragma once

#include <string_view>

// The characters of a word, and the marks that may open it.
namespace sidf::finder {

/// The quotes, dashes and brackets of word processors and of East Asian text.
bool is_typographic(char32_t c);
bool is_one_of(char32_t c, std::string_view ascii);
/// Of any script, or a digit.
bool is_letter(char32_t c);

/// What the text before a word says about where it will end.
struct WordOpening {
  /// The quote or bracket that opened it and the one that closes it, as they are written. Empty if there is none.
  std::string_view opener;
  std::string_view closer;
  /// What ends it in a URL. Empty outside one.
  std::string_view url_stops;
};

WordOpening opening_at(std::string_view text, std::size_t begin);

/// Whether a service string or a NAI starts `text`.
bool starts_written_suci(std::string_view text);

}  // namespace sidf::finder

#pragma once

#include "finder/candidates/candidate.hpp"

// The evidence that the text around a word gives for its end.
namespace sidf {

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

struct Word {
  /// What it ends in, and so what could continue it.
  enum class Tail : std::uint8_t { digits, hex, realm, username };

  std::size_t begin = 0;
  std::size_t end = 0;
  Tail tail = Tail::digits;
  /// How many more digits would fit.
  std::size_t room = 0;
};

Edge edge_of(const Word& word, const Reading& reading);

/// Whether a service string or a NAI starts `text`.
bool starts_written_suci(std::string_view text);

}  // namespace sidf

#pragma once

#include "finder/candidates/candidate.hpp"
#include "finder/candidates/word.hpp"

// The evidence that the text around a word gives for its end.
namespace sidf::finder {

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

}  // namespace sidf::finder

#pragma once

#include <cstdint>
#include <string_view>

// Whether the text around a word shows that the word is whole.
namespace sidf::finder {

/// A SUCI's place in a text. For octets in several rows, `begin` is in the first row and `last_row` starts the last.
struct Word {
  std::string_view text;
  std::size_t begin = 0;
  std::size_t last_row = 0;
  std::size_t end = 0;
};

/// What a word ends in, and so what could continue it.
struct WordTail {
  enum class Of : std::uint8_t { digits, hex, realm, username };

  Of of = Of::digits;
  /// How many more digits the IMSI could have.
  std::size_t room = 0;

  bool is_name() const { return of == Of::realm || of == Of::username; }
};

/// True if the mark that opened the word closes it at once, or if a gap follows and nothing after that could continue
/// the word. So `[suci-0-001-01-0-0-0-01234]` ends, and `suci-0-001-01-0-0-0-01234 56789` does not.
bool ends_here(const Word& word, WordTail tail);

/// What the text before a word says about where it will end.
struct WordOpening {
  /// The quote or bracket that opened it, and the one that will close it. Both are empty if there is none.
  std::string_view opener;
  std::string_view closer;
  /// The marks that end it if it stands in a URL. Empty outside one.
  std::string_view url_stops;
};

WordOpening opening_at(std::string_view text, std::size_t begin);

/// The size in octets of the digit, or the letter of any script, that `text` starts with. It is 0 for anything else.
std::size_t letter_size(std::string_view text);

}  // namespace sidf::finder

#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace sidf::finder {

/// The size of the `[1;31m` or `[K` that follows an escape character, or 0.
std::size_t colour_code_size(std::string_view text);

/// Walks over text as logs hold it, and gives the characters that were meant: it undoes the escapes of JSON (nested
/// too), of XML and of URLs, and skips a terminal's colour codes.
class EscapedText {
 public:
  /// What `peek` gives where there is no more.
  static constexpr char32_t end = 0x110000;

  struct Rules {
    bool percent_escapes = true;
  };

  EscapedText(std::string_view text, std::size_t position, Rules rules) : text_(text), rules_(rules), next_(position) {
    advance();
  }

  char32_t peek() const { return character_; }
  /// The character as it was written.
  std::string_view spelling() const { return text_.substr(start_, next_ - start_); }
  /// Where it starts.
  std::size_t position() const { return start_; }
  /// Where the last character that was passed ends.
  std::size_t passed() const { return passed_; }

  void advance();
  /// Appends the character in UTF-8, and advances.
  void take(std::string& out);
  /// Passes `word`, which is in lower case, if it comes next in either case.
  bool skip(std::string_view word);

 private:
  void decode();
  bool decode_backslash(std::string_view rest);
  bool decode_percent(std::string_view rest);
  bool decode_entity(std::string_view rest);
  bool found(char32_t character, std::size_t size);

  std::string_view text_;
  Rules rules_;
  char32_t character_ = end;
  std::size_t start_ = 0;
  std::size_t next_;
  std::size_t passed_ = 0;
};

}  // namespace sidf::finder

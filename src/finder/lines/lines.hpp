#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sidf::finder {

/// White space that stands where a record's message has ended.
constexpr char end_of_message = '\f';

/// Text without what its carrier added: colours, no-break spaces, carriage returns, and the JSON that the journal or a
/// container's log puts around a message.
class Lines {
 public:
  explicit Lines(std::string_view source);

  std::string_view text() const { return text_; }
  /// Where the character at `position` starts in the source.
  std::size_t source_begin(std::size_t position) const;
  /// Where the character before `position` ends in the source.
  std::size_t source_end(std::size_t position) const;

 private:
  /// Text that was copied, or one character with the size of its spelling.
  struct Piece {
    std::size_t position;
    std::size_t source;
    std::size_t spelling;
  };

  void copy(std::size_t begin, std::size_t end);
  void put(std::string_view character, std::size_t source, std::size_t spelling);
  void put_message(std::size_t begin, std::size_t end);
  const Piece& piece_at(std::size_t position) const;

  std::string_view source_;
  std::string text_;
  std::vector<Piece> pieces_;
};

/// The start of the line that `position` is in, or `npos` if that is more than `reach` away.
std::size_t line_begin(std::string_view text, std::size_t position, std::size_t reach);

/// From `position` to the end of its line, but `reach` characters at most.
std::string_view rest_of_line(std::string_view text, std::size_t position, std::size_t reach);

}  // namespace sidf::finder

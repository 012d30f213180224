#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/text_decoder.hpp"

namespace sidf::cli {

struct NumberedLine {
  std::uint64_t number = 0;
  std::string text;
};

/// Reads lines of any encoding and any length in bounded memory. A line that is far too long for a SUCI comes out as
/// question marks.
class LineReader {
 public:
  explicit LineReader(int fd) : fd_(fd) {}

  /// Gives up to `most` lines that are not blank. It waits for the first only, so a pipe or a terminal gets its
  /// answers as it goes. False at the end. Throws SetupError if reading fails.
  bool read(std::size_t most, std::vector<NumberedLine>& lines);

  /// Gives the whole input if it could be one paste: it ends within `most` octets, and its writer does not pause after
  /// a line. Call it before the first `read`, which still starts at the beginning.
  std::optional<std::string_view> short_input(std::size_t most);

  /// Shows the start of what the next `read` will give, as far as it has arrived. It does not wait.
  std::string_view next_lines();

 private:
  void refill();
  void end_line(std::vector<NumberedLine>& lines);

  int fd_;
  TextDecoder decoder_;
  SecretBytes decoded_;
  std::size_t position_ = 0;
  std::string line_;
  std::uint64_t line_number_ = 0;
  bool started_ = false;
  bool ended_ = false;
};

}  // namespace sidf::cli

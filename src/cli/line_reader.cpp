#include "cli/line_reader.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "finder/input/file_kind.hpp"
#include "finder/input/source.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::cli {

bool LineReader::read(std::size_t most, std::vector<NumberedLine>& lines) {
  constexpr std::size_t longest_kept = 2 * max_suci_text;
  lines.clear();
  while (lines.size() < most) {
    if (position_ == decoded_.size()) {
      if (ended_) end_line(lines);
      if (ended_ || !lines.empty()) break;
      refill();
      continue;
    }
    const std::string_view rest = as_text(decoded_).substr(position_);
    const std::string_view piece = rest.substr(0, rest.find('\n'));
    // An unfinished line stays in the buffer, where next_lines can show it.
    if (piece.size() == rest.size() && !lines.empty()) break;
    const std::string_view kept = piece.substr(0, longest_kept - line_.size());
    line_ += kept;
    // If more than white space is dropped, the line is spoilt, so that its start cannot pass for a whole SUCI.
    if (!trim(piece.substr(kept.size())).empty()) line_.assign(longest_kept, '?');
    position_ += std::min(piece.size() + 1, rest.size());
    if (piece.size() < rest.size()) end_line(lines);
  }
  return !lines.empty();
}

std::optional<std::string_view> LineReader::short_input(std::size_t most) {
  const auto pauses = [&] {
    return as_text(decoded_).ends_with('\n') && !finder::is_readable_within(fd_, finder::writers_pause);
  };
  while (!ended_ && decoded_.size() <= most && !pauses()) refill();
  return ended_ && decoded_.size() <= most ? std::optional(as_text(decoded_)) : std::nullopt;
}

std::string_view LineReader::next_lines() {
  constexpr std::size_t enough = 1024;
  if (!ended_ && decoded_.size() - position_ < enough && finder::is_readable_within(fd_, {})) refill();
  return as_text(decoded_).substr(position_, enough);
}

void LineReader::end_line(std::vector<NumberedLine>& lines) {
  ++line_number_;
  if (!trim(line_).empty()) lines.push_back({line_number_, line_});
  line_.clear();
}

void LineReader::refill() {
  Bytes block(std::size_t{64} * 1024);
  const ssize_t count = ::read(fd_, block.data(), block.size());
  if (count < 0 && errno == EINTR) return;
  if (count < 0) throw SetupError("cannot read standard input: ", system_error_text());
  if (!std::exchange(started_, true) && finder::is_capture(ByteView(block).first(static_cast<std::size_t>(count)))) {
    ended_ = true;
    throw SetupError("standard input is a capture, not a list of SUCIs: use `sidf scan` with the same keys");
  }
  decoded_.erase(decoded_.begin(), decoded_.begin() + static_cast<std::ptrdiff_t>(std::exchange(position_, 0)));
  decoder_.decode(ByteView(block).first(static_cast<std::size_t>(count)), decoded_);
  ended_ = count == 0;
  if (ended_) decoder_.finish(decoded_);
}

}  // namespace sidf::cli

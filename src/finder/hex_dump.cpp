#include <algorithm>
#include <charconv>
#include <utility>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/octet_run.hpp"

namespace sidf {
namespace {

constexpr Fault broken_dump = invalid("the hex dump has a line that is missing or damaged");

struct DumpLine {
  std::string_view offset;
  Bytes octets;
  /// hexdump and od print 16-bit numbers by default, which swaps each pair of octets.
  bool swapped = false;
  bool damaged = false;
  /// Its text column does not show its octets, so it may be more of them, damaged.
  bool unconfirmed = false;
  bool repeats_previous = false;
};

std::string_view leading_hex(std::string_view text) {
  return text.substr(0, text.find_first_not_of("0123456789abcdefABCDEF"));
}

/// Tools differ in how they show blanks and marks, so only letters and digits are compared.
bool is_text_column(std::string_view rest, ByteView octets) {
  const auto letters = [](std::string_view text) {
    std::string kept;
    std::copy_if(text.begin(), text.end(), std::back_inserter(kept), is_alphanumeric);
    return kept;
  };
  const bool apart = rest.starts_with("  ") || rest.starts_with('\t') || rest.starts_with(" |");
  const auto blanks = static_cast<std::size_t>(std::count(octets.begin(), octets.end(), ' '));
  return apart && trim(rest).size() + blanks >= octets.size() && letters(rest) == letters(as_text(octets));
}

/// Empty if the line does not start with an offset.
std::optional<DumpLine> read_dump_line(std::string_view rest) {
  constexpr std::size_t longest_line = 400;
  constexpr std::size_t longest_group = 16;
  rest = trim(rest);
  consume_prefix(rest, "0x");
  DumpLine line{.offset = leading_hex(rest)};
  rest.remove_prefix(line.offset.size());
  if (line.offset.size() < 3 || line.offset.size() > 8 || rest.size() > longest_line) return std::nullopt;
  const bool marked = consume_prefix(rest, ":") || consume_prefix(rest, " -") || rest.starts_with("  ");
  if (!rest.empty() && !is_space(rest[0])) return std::nullopt;
  line.swapped = !marked && line.offset.size() >= 6 && leading_hex(trim(rest)).size() == 4;
  while (!rest.empty() && (line.octets.empty() || !is_text_column(rest, line.octets))) {
    const bool apart = rest.starts_with("  ") && !line.octets.empty();
    rest = trim(rest.substr(1));
    const std::string_view group = leading_hex(rest);
    rest.remove_prefix(group.size());
    line.damaged = group.empty() || group.size() % 2 != 0 || group.size() > longest_group ||
                   (!rest.empty() && !is_space(rest[0]) && rest[0] != '-');
    if (line.damaged) {
      line.unconfirmed = apart;
      line.damaged = !apart;
      break;
    }
    append_hex(group, line.octets);
  }
  return line;
}

/// Joins the lines if their offsets, in this base, say where each belongs. The lines that a `*` stands for come out of
/// `repeats_left`, or a small paste could ask for megabytes.
std::optional<Bytes> join_dump_lines(const std::vector<DumpLine>& lines, int base, std::size_t& repeats_left) {
  Bytes octets;
  std::size_t first = 0;
  for (const DumpLine& line : lines) {
    std::size_t offset = 0;
    const char* end = line.offset.data() + line.offset.size();
    if (line.damaged || std::from_chars(line.offset.data(), end, offset, base).ptr != end) return std::nullopt;
    if (&line == lines.data()) first = offset;
    const std::size_t size = offset - first;
    if (line.repeats_previous) {
      const Bytes& previous = (&line - 1)->octets;
      for (; octets.size() < size && repeats_left > 0; --repeats_left) append(octets, previous);
    }
    // The last line gives the length, which drops what filled the last 16-bit number.
    if (line.octets.empty() && lines[0].swapped && size + 1 == octets.size()) octets.pop_back();
    if (size != octets.size()) return std::nullopt;
    append(octets, line.octets);
  }
  return octets;
}

bool is_zero(std::string_view offset) { return offset.find_first_not_of('0') == std::string_view::npos; }

class DumpReader {
 public:
  std::vector<OctetRun> read(std::string_view text) {
    for (std::string_view rest = text; !rest.empty();) {
      const std::size_t begin = text.size() - rest.size();
      const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      if (!trim(line).empty()) take_line(line, begin);
    }
    end_dump();
    return std::move(dumps_);
  }

 private:
  void take_line(std::string_view text, std::size_t begin) {
    if (trim(text) == "*" && !lines_.empty()) {
      repeating_ = true;
      return;
    }
    auto line = read_dump_line(text);
    if (!line) {
      run_.complete =
          run_.complete && !trim(text).starts_with("..") && !trim(text).starts_with("…") && !is_digit(trim(text)[0]);
      return end_dump();
    }
    if (is_zero(line->offset)) end_dump();
    if (lines_.empty()) {
      if (line->octets.empty()) return;
      run_ = {.begin = begin, .notation = "a hex dump"};
    }
    for (std::size_t i = 0; line->swapped && i + 1 < line->octets.size(); i += 2) {
      std::swap(line->octets[i], line->octets[i + 1]);
    }
    run_.complete = !line->unconfirmed;  // the next offset vouches for all lines but the last
    line->repeats_previous = std::exchange(repeating_, false);
    lines_.push_back(std::move(*line));
    run_.end = begin + text.size();
  }

  void end_dump() {
    std::optional<Bytes> octets;
    for (const int base : {16, 8, 10}) {
      if (!octets && !lines_.empty() && !repeating_) octets = join_dump_lines(lines_, base, repeats_left_);
    }
    // Hex in groups also starts with what could be an offset.
    if (!lines_.empty() && (is_zero(lines_[0].offset) || (octets && lines_.size() > 1))) {
      run_.octets = octets.value_or(Bytes());
      if (!octets) run_.fault = broken_dump;
      dumps_.push_back(run_);
    }
    lines_.clear();
    repeating_ = false;
  }

  std::vector<OctetRun> dumps_;
  OctetRun run_;
  std::vector<DumpLine> lines_;
  bool repeating_ = false;
  std::size_t repeats_left_ = 512;
};

}  // namespace

std::vector<OctetRun> read_hex_dumps(std::string_view text) { return DumpReader().read(text); }

}  // namespace sidf

#include "finder/log_scanner.hpp"

#include <algorithm>

#include "finder/anchors.hpp"
#include "finder/blocks/block.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/search.hpp"

namespace sidf::finder {
namespace {

/// A longer line is searched in pieces.
constexpr std::size_t longest_line = std::size_t{8} * 1024;
/// A list of fields starts this far before its anchor at most.
constexpr std::size_t shortest_lead = 384;
/// A reader may need to see this many lines after a SUCI, to know that it has ended.
constexpr int lines_of_context = 6;
constexpr std::size_t shortest_reach = 256;
/// Where anchors are dense, longer passages spend less on their context.
constexpr std::size_t dense_reach = longest_line;
constexpr std::size_t longest_reach = std::size_t{64} * 1024;
constexpr std::size_t kept_text = 2 * longest_line + longest_anchor;

/// Where the next `lines` end, but `longest_line` further on at most. It lies past the text if they are not all there.
std::size_t after_lines(std::string_view text, std::size_t position, int lines) {
  const std::size_t limit = position + longest_line;
  for (; lines > 0 && position <= text.size(); --lines) {
    const std::size_t line_end = text.substr(0, limit).find('\n', position);
    if (line_end == npos) return limit;
    position = line_end + 1;
  }
  return position;
}

std::uint64_t count_line_ends(std::string_view text) {
  std::uint64_t count = 0;
  for (std::size_t at = text.find('\n'); at != npos; at = text.find('\n', at + 1)) ++count;
  return count;
}

}  // namespace

std::string_view LogScanner::feed(ByteView block, std::vector<Finding>& findings) {
  if (settled_ > 2 * kept_text) {
    const std::size_t dropped = settled_ - kept_text;
    window_.erase(window_.begin(), window_.begin() + static_cast<std::ptrdiff_t>(dropped));
    for (std::size_t* place : {&settled_, &searched_, &sifted_, &counted_, &last_anchor_, &last_begin_})
      *place -= std::min(*place, dropped);
  }
  decoder_.decode(block, window_);
  if (block.empty()) decoder_.finish(window_);
  return scan(block.empty(), findings);
}

std::string_view LogScanner::scan(bool ended, std::vector<Finding>& findings) {
  const std::string_view text = as_text(window_);
  const std::size_t first_finding = findings.size();
  for (;;) {
    sifted_ = std::max(sifted_, searched_);
    // The end of the last block may have cut an anchor in two.
    const std::size_t from = std::max(sifted_ - std::min(sifted_, longest_anchor), searched_);
    const std::size_t anchor = find_anchor(text, std::min(from, text.size()));
    sifted_ = anchor == npos ? text.size() : anchor;
    if (anchor == npos || !search_passage(sifted_, ended, findings)) break;
  }
  // The line of the next anchor and the one before it may yet get a finding.
  std::size_t unsettled = sifted_ - std::min(sifted_, kept_text);
  const std::size_t next_anchor = sifted_ - std::min(sifted_, longest_anchor);
  if (const std::size_t line = line_begin(text, next_anchor, longest_line); line != npos && line > 0)
    unsettled = std::max(unsettled, text.substr(0, line - 1).rfind('\n') + 1);
  const std::size_t start = settled_;
  settled_ = ended ? text.size() : std::max({settled_, searched_, unsettled});
  line_at(settled_);
  for (std::size_t i = first_finding; i < findings.size(); ++i) {
    Sighting& sighting = findings[i].sighting;
    sighting.begin -= std::min(sighting.begin, start);
    sighting.end -= std::min(sighting.end, start);
  }
  return text.substr(start, settled_ - start);
}

/// A passage is the part of the log around an anchor that the readers are given. It starts a few lines before the
/// anchor. Among the rows of dumps, it starts at a row that has their first offset, since that is what shows whether
/// they are in order: `0010`, `0000`, `0010` is a dump in reverse only if no `0000` stands above it.
std::size_t LogScanner::passage_begin(std::size_t anchor) {
  const std::string_view text = as_text(window_);
  const auto line_above = [&](std::size_t line) { return line == 0 ? npos : line_begin(text, line - 1, longest_line); };
  const auto offset_at = [&](std::size_t line) { return line == npos ? "" : offset_of_row(rest_of_line(text, line)); };
  const std::size_t lead = anchor - std::min(anchor, shortest_lead);
  std::size_t begin = line_begin(text, lead, longest_line);
  if (begin == npos) return lead;
  if (line_above(begin) != npos && rest_of_line(text, begin, anchor - begin).size() == anchor - begin)
    begin = line_above(begin);

  std::size_t top = begin;
  while (top > last_begin_ && begin - top < 2 * dense_reach && !offset_at(line_above(top)).empty())
    top = line_above(top);
  if (top > last_begin_ || first_offset_.empty()) first_offset_ = offset_at(top);
  if (begin - top >= 2 * dense_reach) first_offset_.assign(first_offset_.size(), '0');
  last_begin_ = begin;
  for (int rows = 0; rows < 2 && offset_at(begin) != first_offset_ && line_above(begin) != npos; ++rows)
    begin = line_above(begin);
  return begin;
}

/// Reports what starts between `searched_` and a little after the anchor. Gives false if it needs more text for that.
bool LogScanner::search_passage(std::size_t anchor, bool ended, std::vector<Finding>& findings) {
  const std::string_view text = as_text(window_);
  const std::size_t begin = passage_begin(anchor);
  if (anchor != last_anchor_) reach_ = anchor - searched_ < 4 * shortest_reach ? std::min(2 * reach_, dense_reach) : 0;
  last_anchor_ = anchor;

  for (reach_ = std::max(reach_, shortest_reach);; reach_ *= 4) {
    std::size_t until = after_lines(text, anchor + reach_, 1);
    const std::size_t end = after_lines(text, until, lines_of_context);
    if (end > text.size() && !ended) return false;
    std::vector<Sighting> sightings = search(text.substr(begin, end - begin), Given::in_a_log, served_);
    if (end >= text.size() && ended) until = text.size();

    // What reaches into the context may go on after it, and is left to a later or a longer passage.
    const auto open = std::find_if(sightings.begin(), sightings.end(), [&](const Sighting& sighting) {
      return begin + sighting.begin >= searched_ && begin + sighting.end > until;
    });
    if (open != sightings.end() && begin + open->begin > anchor) until = std::min(until, begin + open->begin);
    if (open != sightings.end() && begin + open->begin <= anchor && reach_ < longest_reach) continue;

    const std::size_t first = std::max(searched_, settled_);
    searched_ = until;
    for (Sighting& sighting : sightings) {
      sighting.begin += begin;
      sighting.end += begin;
      if (sighting.doubt == reader_failed) sighting.end = (sighting.begin = std::max(first, anchor)) + 1;
      if (sighting.begin < first || sighting.begin >= until) continue;
      searched_ = std::max(searched_, sighting.end);
      const std::uint64_t line = line_at(sighting.begin);
      findings.push_back({line, std::move(sighting)});
    }
    return true;
  }
}

std::uint64_t LogScanner::line_at(std::size_t position) {
  const std::string_view text = as_text(window_);
  if (position < counted_) return line_ - count_line_ends(text.substr(position, counted_ - position));
  line_ += count_line_ends(text.substr(counted_, position - counted_));
  counted_ = position;
  return line_;
}

}  // namespace sidf::finder

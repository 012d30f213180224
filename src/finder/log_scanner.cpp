#include "finder/log_scanner.hpp"

#include <algorithm>

#include "finder/search.hpp"

namespace sidf {
namespace {

std::uint64_t count_line_ends(std::string_view text) {
  std::uint64_t count = 0;
  for (std::size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1)) ++count;
  return count;
}

}  // namespace

std::string_view LogScanner::feed(ByteView block, std::vector<Finding>& findings) {
  const std::size_t start = std::min(settled_, look_behind);
  window_.erase(window_.begin(), window_.begin() + static_cast<std::ptrdiff_t>(settled_ - start));
  decoder_.decode(block, window_);
  if (block.empty()) decoder_.finish(window_);

  const std::string_view text = as_text(window_);
  // A SUCI is decided by its line, or by look_ahead octets of it.
  const std::size_t far_enough = text.size() - std::min(text.size(), look_ahead);
  const std::size_t after_last_line = far_enough + (text.substr(far_enough).rfind('\n') + 1);
  settled_ = block.empty() ? text.size() : std::max(start, after_last_line);

  std::size_t counted = start;
  for (std::size_t from = start; auto sighting = search_log(text, from, settled_, served_);) {
    from = sighting->end;
    settled_ = std::max(settled_, from);
    line_ += count_line_ends(text.substr(counted, sighting->begin - counted));
    counted = sighting->begin;
    sighting->begin -= start;
    sighting->end -= start;
    findings.push_back({line_, std::move(*sighting)});
  }
  line_ += count_line_ends(text.substr(counted, settled_ - counted));
  return text.substr(start, settled_ - start);
}

}  // namespace sidf

#pragma once

#include <functional>
#include <span>

#include "finder/candidates/octet_run.hpp"

// Octets as tools print them: in rows, behind a margin, and perhaps before a column of text.
namespace sidf::finder {

struct TextRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// None starts within the `taken` ranges, which are in order.
void read_runs(std::string_view text, const Notation& notation, std::span<const TextRange> taken,
               const std::function<void(const OctetRun&)>& take);

}  // namespace sidf::finder

#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace sidf {

struct NearestName {
  std::string_view name;
  /// How many characters must be inserted, deleted or replaced to get from what was typed to this name.
  std::size_t edits;
};

/// The one of `names` that `typed` most likely meant. There must be at least one name, and all must be in lower case.
NearestName nearest_name(std::string_view typed, std::span<const std::string_view> names);

}  // namespace sidf

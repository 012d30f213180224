#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace sidf {

struct NearestName {
  std::string_view name;
  /// The characters to insert, delete or replace.
  std::size_t edits;
};

/// Which of `names`, all in lower case and at least one, was most likely meant by `typed`.
NearestName nearest_name(std::string_view typed, std::span<const std::string_view> names);

}  // namespace sidf

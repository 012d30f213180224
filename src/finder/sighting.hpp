#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "suci/identity/fault.hpp"

namespace sidf::finder {

/// How far something that was read can be taken for a SUCI, from the most to the least.
enum class Standing : std::uint8_t {
  suci,
  /// A SUCI in a paste, which is meant to hold one. In a log it may be any number.
  number,
  /// It may hold a SUCI, and its doubt says why that cannot be read.
  unread,
  guti,
  /// It counts only in a paste that has nothing better.
  other
};

struct Sighting {
  /// Its place in the text.
  std::size_t begin = 0;
  std::size_t end = 0;
  /// For read_suci, with any escapes undone.
  std::string suci;
  /// A literal that says what held it, such as "a Registration Request".
  std::string_view holder;
  /// Set if it must not be opened, whatever read_suci makes of it.
  MaybeFault doubt;
  Standing standing = Standing::suci;
};

/// A sighting with the number of its line or frame, counted from 1.
struct Finding {
  std::uint64_t number = 0;
  Sighting sighting;
};

}  // namespace sidf::finder

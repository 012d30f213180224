#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "suci/identity/fault.hpp"

namespace sidf::finder {

/// Something in a text or a packet that is a SUCI, or that a user may have taken for one.
struct Sighting {
  /// From the most likely to be a SUCI to the least.
  enum class Kind : std::uint8_t {
    suci,
    /// Digits that read as a SUCI. In a paste they are one, but in a log they may be any number.
    number,
    /// Something that may hold a SUCI but cannot be read, such as half a message. `doubt` says why.
    unread,
    /// A message in which the UE gave its 5G-GUTI.
    guti,
    /// Anything else. It is reported only for a paste that holds nothing better.
    other
  };

  /// Its place in the text.
  std::size_t begin = 0;
  std::size_t end = 0;
  /// The text to give to read_suci, with any escapes undone.
  std::string suci;
  /// A literal that says what held it, such as "a Registration Request".
  std::string_view holder;
  /// Set if it must not be opened, whatever read_suci makes of it.
  MaybeFault doubt;
  Kind kind = Kind::suci;
  /// A literal to show to the user if the SUCI is opened, or empty.
  std::string_view warning;
};

/// A sighting with the number of its line or frame, counted from 1.
struct Finding {
  std::uint64_t number = 0;
  Sighting sighting;
};

}  // namespace sidf::finder

#pragma once

#include <string>
#include <string_view>

#include "suci/identity/fault.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::finder {

constexpr std::size_t max_paste = std::size_t{64} * 1024;

struct Paste {
  /// The SUCI alone, for read_suci. It is empty if there is a fault.
  std::string suci;
  /// A literal that completes "read as ...", such as "a Registration Request". Empty for a bare SUCI.
  std::string_view recognised;
  MaybeFault fault;
  /// A literal to show to the user if the SUCI is opened, or empty.
  std::string_view warning;
};

inline constexpr Fault several_sucis =
    invalid("the paste holds two different SUCIs; give one, or use `sidf scan` for all");

/// Finds the one SUCI in a NAS message, a card's answer, a dump, an array or a piece of text. A bare SUCI comes
/// back unchanged.
Paste read_paste(std::string_view text, ServedNetworks served);

/// Whether `text`, which read_suci has read as `suci`, is just that SUCI, so that it need not be searched.
bool is_bare(std::string_view text, const Suci& suci);

}  // namespace sidf::finder

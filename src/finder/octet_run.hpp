#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "identity/fault.hpp"

// Octets as tools print them.
namespace sidf {

/// Any long word reads as base64, so what it gives counts for less.
constexpr std::string_view base64_notation = "base64";

struct OctetRun {
  Bytes octets;
  /// Its place in the text.
  std::size_t begin = 0;
  std::size_t end = 0;
  /// A literal that names the notation.
  std::string_view notation;
  /// False if what follows may be more of it, damaged or left out.
  bool complete = true;
  MaybeFault fault;
};

/// Reads lines with offsets: those of xxd, hexdump, od, tcpdump, Wireshark and the like.
std::vector<OctetRun> read_hex_dumps(std::string_view text);

/// Each stretch that could be octets: hex, an array, a string with escapes, base64. One stretch may be read in
/// several ways.
std::vector<OctetRun> read_octet_lists(std::string_view text);

}  // namespace sidf

#pragma once

#include <optional>
#include <string_view>

#include "base/bytes.hpp"

// What the first octets of a file say that it is.
namespace sidf::finder {

constexpr std::size_t magic_size = 4;

/// pcap or pcapng.
bool is_capture(ByteView head);

/// Empty for pcapng, where each interface has its own.
std::optional<std::uint32_t> pcap_link_type(ByteView head);

/// The program whose `-dc` unpacks it. Empty if it is not compressed.
std::string_view decompressor_for(ByteView head);

}  // namespace sidf::finder

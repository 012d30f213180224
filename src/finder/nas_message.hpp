#pragma once

#include <optional>
#include <string_view>

#include "base/bytes.hpp"
#include "identity/fault.hpp"

// What wraps a 5GS mobile identity: the 5GMM messages of TS 24.501, a length, and a card's answer.
namespace sidf {

constexpr std::uint8_t mobility_management = 0x7e;

/// An identity of any type, or why its wrapping gives none.
struct WrappedIdentity {
  ByteView identity;
  /// A literal that names the wrapping.
  std::string_view holder;
  MaybeFault fault;
  /// False if the octets after the identity are no whole information elements, so its length may be wrong.
  bool rest_is_sound = true;
};

/// Empty if `octets` do not start as a 5GMM message does.
std::optional<WrappedIdentity> read_nas_message(ByteView octets);

/// Whether `octets` start as a plain message with an identity does.
bool starts_identity_message(ByteView octets);

/// Reads a message, or an identity after its length, or a card's answer to GET IDENTITY. Empty for anything else.
std::optional<WrappedIdentity> unwrap_identity(ByteView octets);

}  // namespace sidf

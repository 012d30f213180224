#pragma once

#include <optional>
#include <string_view>

#include "base/bytes.hpp"
#include "suci/identity/networks.hpp"

// What wraps a 5GS mobile identity: the 5GMM messages of TS 24.501, a length, and a card's answer.
namespace sidf::finder {

constexpr std::uint8_t mobility_management = 0x7e;
constexpr std::uint8_t card_answer_tag = 0xa1;
/// The first octet of an IMSI's SUCI.
constexpr std::uint8_t suci_of_imsi = 0x01;
constexpr std::size_t plain_header_size = 3;

inline constexpr Fault message_cut_short =
    invalid("the NAS message is cut short: its identity's length says that there is more");

/// An identity of any type, or the reason why its wrapping holds none.
struct WrappedIdentity {
  ByteView identity;
  /// A literal that names the wrapping.
  std::string_view holder;
  MaybeFault fault;
};

/// Gives the identity in the 5GMM message that `octets` start with, or nothing if they start with no message.
std::optional<WrappedIdentity> read_nas_message(ByteView octets);

/// Whether `octets` start an unprotected Registration Request, Deregistration Request or Identity Response.
bool starts_identity_message(ByteView octets);

/// As starts_identity_message, but false if the identity's first octet is there and shows that it is no SUCI.
bool starts_suci_message(ByteView octets);

/// Whether `octets` start with the fields of a SUCI as a UE sends it.
bool starts_suci_octets(ByteView octets);

/// Whether `octets` start a message, a card's answer or a SUCI, so that they are unlikely to continue anything.
bool starts_contents(ByteView octets);

/// For octets that pass starts_suci_octets: whether some network could have their MCC and MNC, and their scheme exists.
bool has_plausible_header(ByteView identity, ServedNetworks served);

/// Whether `rest` starts with what follows an identity in a Registration Request, in NGAP or in a card's answer, or
/// with another message.
bool can_follow_identity(ByteView rest);

bool is_guti(ByteView identity);
inline bool is_suci(ByteView identity) { return !identity.empty() && (identity[0] & 7U) == 1; }

/// Reads a SUCI after its length, in a container, or in a card's answer to GET IDENTITY. Empty if `octets` start as
/// none of these does.
std::optional<WrappedIdentity> read_counted_identity(ByteView octets);

}  // namespace sidf::finder

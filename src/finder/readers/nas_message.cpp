#include "finder/readers/nas_message.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"

namespace sidf::finder {
namespace {

constexpr std::uint8_t registration_request = 0x41;
constexpr std::uint8_t deregistration_request = 0x45;
constexpr std::uint8_t service_request = 0x4c;
constexpr std::uint8_t identity_response = 0x5c;
constexpr std::uint8_t security_mode_complete = 0x5e;
constexpr std::uint8_t container_element = 0x71;
constexpr std::uint8_t identity_element = 0x77;
constexpr std::size_t security_header_size = 7;

constexpr Fault ciphered = invalid(
    "the NAS message is ciphered; take the UE's first Registration Request or its Identity Response, which are not");
constexpr Fault without_identity =
    invalid("the NAS message carries no SUCI; take a Registration Request or an Identity Response");

std::size_t two_octet_length(ByteView octets) { return std::size_t{octets[0]} << 8 | octets[1]; }

/// The size of the optional element that `rest` starts with, which may be more than is there (TS 24.007 11.2.4).
std::size_t element_size(ByteView rest) {
  constexpr std::uint8_t last_visited_tai = 0x52;  // No other element in these messages has a fixed size.
  if (rest[0] >= 0x80) return 1;
  if (rest[0] == last_visited_tai) return 7;
  if (rest[0] >= 0x70) return 3 + (rest.size() < 3 ? 0 : two_octet_length(rest.subspan(1)));
  return 2 + (rest.size() < 2 ? 0 : std::size_t{rest[1]});
}

WrappedIdentity counted(ByteView octets, std::size_t header, std::size_t length, std::string_view holder,
                        const Fault& cut_short) {
  if (header + length > octets.size()) return {{}, holder, cut_short};
  return {octets.subspan(header, length), holder};
}

WrappedIdentity identity_at(ByteView message, std::size_t offset, std::string_view holder) {
  if (message.size() <= offset + 2) return {{}, holder, message_cut_short};
  return counted(message, offset + 2, two_octet_length(message.subspan(offset)), holder, message_cut_short);
}

bool is_plain_message(ByteView octets) {
  return octets.size() >= plain_header_size && octets[0] == mobility_management && octets[1] == 0;
}

WrappedIdentity read_uncontained(ByteView message) {
  // All but the Identity Response have an octet of flags first.
  switch (message[2]) {
    case registration_request: return identity_at(message, plain_header_size + 1, "a Registration Request");
    case deregistration_request: return identity_at(message, plain_header_size + 1, "a Deregistration Request");
    case service_request: return identity_at(message, plain_header_size + 1, "a Service Request");
    case identity_response: return identity_at(message, plain_header_size, "an Identity Response");
    default: return {{}, "a NAS message", without_identity};
  }
}

WrappedIdentity read_container(ByteView contents, std::string_view holder) {
  WrappedIdentity inner = is_plain_message(contents) ? read_uncontained(contents) : WrappedIdentity{.fault = ciphered};
  inner.holder = holder;
  return inner;
}

WrappedIdentity read_plain_message(ByteView message) {
  if (message[2] != security_mode_complete) return read_uncontained(message);
  constexpr std::string_view holder = "a Security Mode Complete";
  constexpr int most_elements = 8;
  ByteView rest = message.subspan(plain_header_size);
  for (int count = 0; count < most_elements && !rest.empty(); ++count, rest = rest.subspan(element_size(rest))) {
    if (element_size(rest) > rest.size()) return {{}, holder, message_cut_short};
    if (rest[0] == container_element) return read_container(rest.first(element_size(rest)).subspan(3), holder);
  }
  return {{}, holder, without_identity};
}

/// Reads a card's answer to GET IDENTITY (TS 31.102 7.5.2): `a1`, a length, the SUCI, and perhaps a status such as
/// `9000`.
std::optional<WrappedIdentity> read_card_answer(ByteView answer) {
  constexpr Fault unsound = invalid("the card's answer is not as long as it says, or its status is no success");
  constexpr std::string_view holder = "a card's answer to GET IDENTITY";
  const std::size_t header = answer[1] < 0x80 ? 2 : 2 + (answer[1] & 3U);
  if (answer[1] == 0x80 || answer[1] > 0x82 || !starts_suci_octets(answer.subspan(header))) return std::nullopt;
  const std::size_t length = header == 4 ? two_octet_length(answer.subspan(2)) : answer[header - 1];
  const bool failed = answer.size() == header + length + 2 && answer[header + length] >> 4 == 6;
  return failed ? WrappedIdentity{{}, holder, unsound} : counted(answer, header, length, holder, unsound);
}

}  // namespace

bool starts_identity_message(ByteView octets) {
  return is_plain_message(octets) &&
         (octets[2] == registration_request || octets[2] == deregistration_request || octets[2] == identity_response);
}

bool starts_suci_message(ByteView octets) {
  if (!starts_identity_message(octets)) return false;
  const std::size_t type = plain_header_size + (octets[2] == identity_response ? 2 : 3);
  return octets.size() <= type || is_suci(octets.subspan(type));
}

bool starts_suci_octets(ByteView octets) {
  if (octets.size() <= imsi_header_size) return false;
  if (octets[0] != suci_of_imsi)
    return (octets[0] & 0xcfU) == 1 && starts_like_nai(as_text(octets).substr(1, max_nai_part));
  const auto is_decimal = [](unsigned octet) { return (octet & 0xf) <= 9 && octet >> 4 <= 9; };
  const auto is_filled = [&](unsigned octet) {
    return octet == 0xff || is_decimal(octet >= 0xf0 ? octet & 0xfU : octet);
  };
  return is_decimal(octets[1]) && octets[2] != 0xff && is_filled(octets[2]) && is_decimal(octets[3]) &&
         is_filled(octets[4]) && is_filled(octets[5]) && octets[6] <= last_scheme;
}

bool starts_contents(ByteView octets) {
  return read_nas_message(octets) || starts_suci_octets(octets) ||
         (octets[0] == card_answer_tag && read_counted_identity(octets));
}

bool has_plausible_header(ByteView identity, ServedNetworks served) {
  if (identity[0] != suci_of_imsi) return true;  // A NAI spells its fields out.
  const auto digit = [&](std::size_t octet, unsigned shift) { return hex_digit(unsigned{identity[octet]} >> shift); };
  HomeNetwork home{{digit(1, 0), digit(1, 4), digit(2, 0)}, {digit(3, 0), digit(3, 4), digit(2, 4)}};
  if (home.mnc.back() == 'f') home.mnc.pop_back();
  // ITU-T E.212 gives countries the MCCs from 200 to 799. 001 is for tests, and a few from 901 on are for all the
  // world.
  const std::string& mcc = home.mcc;
  const bool worldwide = mcc == "001" || mcc == "002" || mcc == "901" || mcc == "902" || mcc == "991" || mcc == "999";
  // MNCs of three digits are usual in the Americas, India and Malaysia. Elsewhere they come about by a leading zero.
  const bool long_mnc_usual = worldwide || starts_with_any(mcc, "37") || mcc.starts_with("40") || mcc == "502";
  const bool plausible_mnc = home.mnc.size() == 2 || (home.mnc != "000" && (long_mnc_usual || home.mnc[0] == '0'));
  const bool assigned = (worldwide || starts_with_any(mcc, "234567")) && plausible_mnc;
  return (assigned || is_listed(served, home)) &&
         (identity[6] <= profile_b_scheme || identity[6] >= first_operator_scheme);
}

bool can_follow_identity(ByteView rest) {
  constexpr std::uint8_t capability = 0x10;
  constexpr std::uint8_t security_capability = 0x2e;
  constexpr std::uint8_t requested_nssai = 0x2f;
  constexpr std::size_t ngap_user_location = 121;
  constexpr std::size_t card_success = 0x9000;
  if (rest.size() < 2) return false;
  if (read_nas_message(rest)) return true;
  if (rest.size() == 2 && (two_octet_length(rest) == card_success || rest[0] == 0x91)) return true;
  if (rest.size() > 3 && two_octet_length(rest) == ngap_user_location) return (rest[2] & 0x3fU) == 0 && rest[3] != 0;
  if (rest[0] >> 4 == 0xc) rest = rest.subspan(1);  // This element of one octet names a key set.
  if (rest.size() < 3) return rest.size() == 2 && rest[0] == security_capability;
  switch (rest[0]) {
    case capability: return rest[1] >= 1 && rest[1] <= 13 && rest[2] != security_capability;
    case security_capability: return rest[1] >= 2 && rest[1] <= 8;
    case requested_nssai: return rest[1] >= 2 && rest[2] >= 1 && rest[2] <= 8;
    case identity_element: return is_guti(rest.subspan(3, std::min<std::size_t>(rest.size() - 3, rest[2])));
    case container_element: return rest[1] == 0 && element_size(rest) == rest.size();
    default: return false;
  }
}

bool is_guti(ByteView identity) { return identity.size() == 11 && (identity[0] & 7U) == 2; }

std::optional<WrappedIdentity> read_nas_message(ByteView octets) {
  constexpr std::uint8_t last_header_type = 4;
  if (is_plain_message(octets)) return read_plain_message(octets);
  if (octets.size() < plain_header_size || octets[0] != mobility_management || octets[1] > last_header_type) {
    return std::nullopt;
  }
  // Under the null cipher a message that says it is ciphered can be read too.
  const ByteView inner = octets.subspan(std::min(security_header_size, octets.size()));
  if (is_plain_message(inner)) return read_plain_message(inner);
  return WrappedIdentity{{}, "a NAS message", inner.size() < plain_header_size ? message_cut_short : ciphered};
}

std::optional<WrappedIdentity> read_counted_identity(ByteView octets) {
  constexpr Fault unsound = invalid("the identity is not as long as the length in front of it says");
  constexpr std::string_view holder = "an identity with its length";
  if (octets.size() <= imsi_header_size) return std::nullopt;
  if (octets[0] == card_answer_tag) return read_card_answer(octets);
  if (octets[0] == container_element && starts_identity_message(octets.subspan(3)))
    return read_container(octets.subspan(3), "a NAS message container");
  const std::size_t header = octets[0] == identity_element ? 3 : 2;
  if (octets[header - 2] < 0x10 && starts_suci_octets(octets.subspan(header)))
    return counted(octets, header, two_octet_length(octets.subspan(header - 2)), holder, unsound);
  if (octets[0] > imsi_header_size && starts_suci_octets(octets.subspan(1)))
    return counted(octets, 1, octets[0], holder, unsound);
  return std::nullopt;
}

}  // namespace sidf::finder

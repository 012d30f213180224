#include "finder/nas_message.hpp"

#include <algorithm>

namespace sidf {
namespace {

constexpr std::uint8_t registration_request = 0x41;
constexpr std::uint8_t deregistration_request = 0x45;
constexpr std::uint8_t service_request = 0x4c;
constexpr std::uint8_t identity_response = 0x5c;
constexpr std::uint8_t security_mode_complete = 0x5e;
constexpr std::uint8_t container_element = 0x71;
constexpr std::uint8_t identity_element = 0x77;
constexpr std::size_t plain_header_size = 3;
constexpr std::size_t security_header_size = 7;

constexpr Fault cut_short = invalid("the NAS message is cut short: its identity's length says that there is more");
constexpr Fault ciphered = invalid(
    "the NAS message is ciphered; take the UE's first Registration Request or its Identity Response, which are not");
constexpr Fault without_identity =
    invalid("the NAS message carries no SUCI; take a Registration Request or an Identity Response");

std::size_t two_octet_length(ByteView octets) { return std::size_t{octets[0]} << 8 | octets[1]; }

/// The size of the optional element that `rest` starts with, which may be more than is there (TS 24.007 11.2.4).
std::size_t element_size(ByteView rest) {
  constexpr std::uint8_t last_visited_tai = 0x52;  // the one element of a fixed size in these messages
  if (rest[0] >= 0x80) return 1;
  if (rest[0] == last_visited_tai) return 7;
  if (rest[0] >= 0x70) return 3 + (rest.size() < 3 ? 0 : two_octet_length(rest.subspan(1)));
  return 2 + (rest.size() < 2 ? 0 : std::size_t{rest[1]});
}

bool is_whole_elements(ByteView rest) {
  while (!rest.empty() && element_size(rest) <= rest.size()) rest = rest.subspan(element_size(rest));
  return rest.empty();
}

WrappedIdentity identity_at(ByteView message, std::size_t offset, std::string_view holder) {
  const ByteView rest = message.subspan(std::min(offset + 2, message.size()));
  if (rest.empty() || two_octet_length(message.subspan(offset)) > rest.size()) return {{}, holder, cut_short};
  constexpr std::size_t longest_rest = 8192;  // bounds the work on a message found inside other octets
  const std::size_t length = two_octet_length(message.subspan(offset));
  return {rest.first(length), holder, {}, rest.size() <= longest_rest && is_whole_elements(rest.subspan(length))};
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
  for (ByteView rest = message.subspan(plain_header_size); !rest.empty(); rest = rest.subspan(element_size(rest))) {
    if (element_size(rest) > rest.size()) return {{}, holder, cut_short};
    if (rest[0] == container_element) return read_container(rest.first(element_size(rest)).subspan(3), holder);
  }
  return {{}, holder, without_identity};
}

/// The SUCI's data object of TS 31.102 7.5.2, with or without the status word.
std::optional<WrappedIdentity> read_card_answer(ByteView answer) {
  constexpr std::uint8_t suci_tag = 0xa1;
  constexpr std::string_view holder = "a card's answer to GET IDENTITY";
  if (answer.size() < 4 || answer[0] != suci_tag || answer[1] == 0x80 || answer[1] > 0x82) return std::nullopt;
  const std::size_t header = answer[1] < 0x80 ? 2 : 2 + (answer[1] & 3U);
  const std::size_t length = header == 4 ? two_octet_length(answer.subspan(2)) : answer[header - 1];
  const ByteView rest = answer.subspan(header);
  const bool succeeded =
      rest.size() == length + 2 && (two_octet_length(rest.last(2)) == 0x9000 || rest[length] == 0x91);
  if (rest.size() == length || succeeded) return WrappedIdentity{rest.first(length), holder};
  return WrappedIdentity{
      {}, holder, invalid("the card's answer is not as long as it says, or its status is no success")};
}

}  // namespace

bool starts_identity_message(ByteView octets) {
  return is_plain_message(octets) &&
         (octets[2] == registration_request || octets[2] == deregistration_request || octets[2] == identity_response);
}

std::optional<WrappedIdentity> read_nas_message(ByteView octets) {
  constexpr std::uint8_t last_header_type = 4;
  if (is_plain_message(octets)) return read_plain_message(octets);
  if (octets.size() < plain_header_size || octets[0] != mobility_management || octets[1] > last_header_type) {
    return std::nullopt;
  }
  // Under the null cipher a message that says it is ciphered can be read too.
  const ByteView inner = octets.subspan(std::min(security_header_size, octets.size()));
  if (is_plain_message(inner)) return read_plain_message(inner);
  return WrappedIdentity{{}, "a NAS message", inner.size() < plain_header_size ? cut_short : ciphered};
}

std::optional<WrappedIdentity> unwrap_identity(ByteView octets) {
  if (auto message = read_nas_message(octets)) return message;
  if (auto answer = read_card_answer(octets)) return answer;
  if (octets.size() < 4) return std::nullopt;
  const bool tagged = octets[0] == identity_element || octets[0] == container_element;
  const ByteView value = octets.subspan(tagged ? 3 : 2);
  const bool fits = two_octet_length(octets.subspan(tagged ? 1 : 0)) == value.size();
  if (fits && (octets[0] == container_element || is_plain_message(value))) {
    return read_container(value, "a NAS message container");
  }
  constexpr std::string_view holder = "an identity with its length";
  if (fits) return WrappedIdentity{value, holder};
  if (octets[0] == octets.size() - 1 && octets[1] == 1) return WrappedIdentity{octets.subspan(1), holder};
  if (octets[0] == 0 && octets[2] == 1) {
    return WrappedIdentity{{}, holder, invalid("the identity is not as long as the length in front of it says")};
  }
  return std::nullopt;
}

}  // namespace sidf

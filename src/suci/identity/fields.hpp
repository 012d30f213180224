#pragma once

#include <sidf/suci.hpp>
#include <string>
#include <string_view>

#include "base/bytes.hpp"
#include "suci/identity/fault.hpp"

// The rules for the fields that all forms of a SUCI share.
namespace sidf {

constexpr std::uint8_t null_scheme = 0;
constexpr std::uint8_t profile_a_scheme = 1;
constexpr std::uint8_t profile_b_scheme = 2;
constexpr std::uint8_t first_operator_scheme = 12;
constexpr std::uint8_t last_scheme = 15;

constexpr std::size_t max_suci_text = std::size_t{16} * 1024;
constexpr std::size_t max_nai_part = 253;
constexpr std::size_t max_imsi_digits = 15;
constexpr std::size_t tag_size = 8;
/// The NAS octets of an IMSI's SUCI that come before its scheme output.
constexpr std::size_t imsi_header_size = 8;

MaybeFault check_plmn(std::string_view mcc, std::string_view mnc);
MaybeFault check_realm(std::string_view realm);
MaybeFault check_routing_indicator(std::string_view digits);

/// Checks a Suci that did not come from a parser.
MaybeFault check_fields(const Suci& suci);

/// The size of the ephemeral key that a Profile A or B output starts with.
std::size_t ephemeral_key_size(std::uint8_t scheme, ByteView output);

/// A card that was never given a routing indicator sends it empty or as `ffff`. Returns `0` for those, and else `text`.
std::string_view unset_as_zero(std::string_view text);

// Each of these checks the text of one field and stores it. Call them in this order.
MaybeFault read_supi_type(std::string_view text, Suci& suci);
MaybeFault read_routing_indicator(std::string_view text, Suci& suci);
MaybeFault read_scheme(std::uint8_t scheme, Suci& suci);
MaybeFault read_key_id(std::string_view text, Suci& suci);
/// Under the null scheme `text` is the MSIN or the username. Under any other it is hex.
MaybeFault read_output(std::string_view text, Suci& suci);

/// The inverse of read_output.
std::string output_text(const Suci& suci);

/// Appends the MSIN or username that `plaintext` holds. Fails if it is none for this SUCI's type and network.
MaybeFault append_subscriber(const Suci& suci, ByteView plaintext, std::string& out);

/// Appends decimal digits as BCD, low nibble first, with `f` filling the last octet.
void append_bcd(std::string_view digits, Bytes& out);

/// Appends the digits. False if a nibble is no digit, or a digit follows the filler.
bool append_bcd_digits(ByteView bcd, std::string& out);

}  // namespace sidf

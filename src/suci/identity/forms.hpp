#pragma once

#include <optional>
#include <sidf/suci.hpp>
#include <string>
#include <string_view>

#include "suci/identity/fault.hpp"
#include "suci/identity/networks.hpp"

// The three forms of a SUCI as text: the service string, the NAI, and NAS octets in hex.
namespace sidf {

/// A NAI's realm does not show whether its MNC has two digits or three. A reader that gives this fault has filled in
/// the whole Suci with two. The caller may open it all the same: two is right if the MSIN turns out to have ten digits.
inline constexpr Fault mnc_awaits_msin = invalid(
    "the MNC is ambiguous: the realm does not show whether it has 2 or 3 digits; list the network in "
    "home_networks, or use another form of the SUCI");

/// The form that trimmed text seems to be in.
std::optional<SuciForm> detect_form(std::string_view text);

/// Whether text starts as a SUCI in NAI form does, decorated or not, whatever follows.
bool starts_like_nai(std::string_view text);

/// The NAI in `nai-1-<hex>`, which is how free5GC's AMF writes such a SUCI. Empty for any other text.
std::optional<std::string> unwrap_free5gc_nai(std::string_view text);

/// Reads any form into `suci`, reusing its buffers.
MaybeFault read_suci(std::string_view text, ServedNetworks served, Suci& suci);

MaybeFault read_service_string(std::string_view text, ServedNetworks served, Suci& suci);
MaybeFault read_nai(std::string_view text, ServedNetworks served, Suci& suci);
MaybeFault read_nas_hex(std::string_view text, ServedNetworks served, Suci& suci);

// The writers take a Suci that passes check_fields.
std::string write_service_string(const Suci& suci);
Result<std::string> write_nai(const Suci& suci);
Result<std::string> write_nas_hex(const Suci& suci);

}  // namespace sidf

#pragma once

#include <optional>
#include <sidf/suci.hpp>
#include <string>
#include <string_view>

#include "suci/identity/fault.hpp"
#include "suci/identity/networks.hpp"

namespace sidf {

/// Every field of the Suci is filled in when a reader gives this fault, with an MNC of two digits. That
/// reading is right if the concealed MSIN turns out to have ten digits.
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

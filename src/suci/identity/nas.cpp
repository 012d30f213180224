// The contents of the 5GS mobile identity, TS 24.501 9.11.3.4.
#include <array>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"

namespace sidf {
namespace {

constexpr unsigned suci_identity_type = 1;

/// The fault for octets that are no SUCI. Any first octet reads as some type of identity, so the type is named only if
/// the octets also have that type's size.
Fault other_identity(ByteView octets) {
  constexpr std::array<std::pair<std::size_t, std::string_view>, 8> types = {
      {{0, ""},
       {0, ""},
       {11, "the type of identity is a 5G-GUTI, not a SUCI"},
       {8, "the type of identity is an IMEI, not a SUCI"},
       {7, "the type of identity is a 5G-S-TMSI, not a SUCI"},
       {9, "the type of identity is an IMEISV, not a SUCI"},
       {7, "the type of identity is a MAC address, not a SUCI"},
       {9, "the type of identity is an EUI-64, not a SUCI"}}};
  const unsigned type = octets[0] & 0x7U;
  const bool temporary = type == 2 || type == 4;
  if (octets.size() == types[type].first && (!temporary || octets[0] >= 0xf0)) return invalid(types[type].second);
  return invalid("the octets are not a SUCI, whose first octet has 1 as its type of identity");
}

/// Indexed by the SUPI format. GCI and GLI are numbered the other way round than in the text forms.
constexpr std::array<SupiType, 4> type_of_format = {SupiType::imsi, SupiType::network_specific, SupiType::gci,
                                                    SupiType::gli};

/// Takes the octets in `suci.output`, and leaves only the scheme output there.
MaybeFault read_imsi_octets(Suci& suci) {
  Bytes& octets = suci.output;
  if (octets.size() <= imsi_header_size) return invalid("the NAS octets end before the scheme output");
  suci.supi_type = SupiType::imsi;
  const auto digit = [&](std::size_t octet, unsigned shift) { return hex_digit(unsigned{octets[octet]} >> shift); };
  HomeNetwork& home = suci.home_network;
  home.mcc = {digit(1, 0), digit(1, 4), digit(2, 0)};
  home.mnc = {digit(3, 0), digit(3, 4), digit(2, 4)};
  if (home.mnc.back() == 'f') home.mnc.pop_back();
  if (auto fault = check_plmn(home.mcc, home.mnc)) return fault;
  std::string digits;
  const bool is_bcd = append_bcd_digits(ByteView(octets).subspan(4, 2), digits);
  if (auto fault = read_routing_indicator(is_bcd ? unset_as_zero(digits) : "", suci)) return fault;
  suci.scheme = octets[6] & 0xf;
  suci.key_id = octets[7];
  octets.erase(octets.begin(), octets.begin() + imsi_header_size);
  if (suci.scheme != null_scheme) return {};
  digits.clear();
  if (auto fault = append_subscriber(suci, octets, digits)) return fault;
  return read_output(digits, suci);  // This drops any whole octets of filler.
}

}  // namespace

MaybeFault read_nas_hex(std::string_view text, ServedNetworks served, Suci& suci) {
  suci.output.clear();
  if (!append_loose_hex(text, suci.output) || suci.output.empty())
    return invalid("the NAS octets must be pairs of hex digits");
  if ((suci.output[0] & 0x7U) != suci_identity_type) return other_identity(suci.output);
  const unsigned format = suci.output[0] >> 4 & 0x7U;
  if (format == 0 || format >= type_of_format.size()) return read_imsi_octets(suci);

  const std::string nai(as_text(suci.output).substr(1));
  const MaybeFault fault = read_nai(nai, served, suci);
  // For non-3GPP access, a UE sends an IMSI's NAI in the format of a network specific identifier.
  const bool imsi_as_nai = type_of_format[format] == SupiType::network_specific && suci.supi_type == SupiType::imsi;
  if ((!fault || fault == mnc_awaits_msin) && suci.supi_type != type_of_format[format] && !imsi_as_nai) {
    return invalid("the SUPI format of the NAS octets differs from the SUPI type of the NAI in them");
  }
  return fault;
}

Result<std::string> write_nas_hex(const Suci& suci) {
  unsigned format = 0;
  while (type_of_format[format] != suci.supi_type) ++format;
  Bytes octets = {static_cast<std::uint8_t>(format << 4 | suci_identity_type)};
  if (suci.supi_type != SupiType::imsi) {
    auto nai = write_nai(suci);
    if (!nai) return nai;
    append(octets, as_bytes(*nai));
    return to_hex(octets);
  }
  const HomeNetwork& home = suci.home_network;
  append_bcd(home.mcc + home.mnc.substr(2), octets);
  append_bcd(home.mnc.substr(0, 2), octets);
  append_bcd(suci.routing_indicator, octets);
  if (suci.routing_indicator.size() <= 2) octets.push_back(0xff);
  octets.push_back(suci.scheme);
  octets.push_back(suci.key_id);
  append(octets, suci.output);
  return to_hex(octets);
}

}  // namespace sidf

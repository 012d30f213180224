#include "finder/candidates/candidate.hpp"

#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"

namespace sidf::finder {

MaybeFault read_found_suci(std::string_view text, ServedNetworks served, Suci& suci) {
  const MaybeFault fault = read_suci(text, served, suci);
  return fault == mnc_awaits_msin ? MaybeFault{} : fault;
}

bool is_plausible(const Suci& suci) {
  constexpr std::size_t longest_msin_octets = 5;
  constexpr std::size_t shortest_key = 32;
  if (suci.scheme == null_scheme) return suci.key_id == 0;
  if (suci.scheme >= first_operator_scheme) return suci.output.size() > shortest_key + tag_size;
  if (suci.scheme > profile_b_scheme || suci.output_misaligned) return false;
  const std::size_t overhead = ephemeral_key_size(suci.scheme, suci.output) + tag_size;
  const std::size_t longest = suci.supi_type == SupiType::imsi ? longest_msin_octets : max_nai_part;
  return suci.output.size() > overhead && suci.output.size() <= overhead + longest;
}

std::size_t room_in_imsi(const Suci& suci, SuciForm form) {
  // A realm ends it, and so does the filler in its last octet.
  if (form == SuciForm::nai || (form == SuciForm::nas_hex && output_text(suci).size() % 2 != 0)) return 0;
  return max_imsi_digits - suci.home_network.mcc.size() - suci.home_network.mnc.size() - output_text(suci).size();
}

}  // namespace sidf::finder

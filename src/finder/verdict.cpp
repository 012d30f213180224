#include "finder/verdict.hpp"

#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t shortest_usual_imsi = 13;

std::size_t imsi_digits(const Suci& suci) {
  return suci.home_network.mcc.size() + suci.home_network.mnc.size() + output_text(suci).size();
}

/// What a SUCI without a tag at its end ends in.
WordTail tail_of(const Suci& suci, std::string_view text) {
  const SuciForm form = detect_form(text).value_or(SuciForm::nai);
  if (suci.supi_type != SupiType::imsi) {
    if (text.find('@') != std::string_view::npos) return {WordTail::Of::realm};
    return {form == SuciForm::service_string ? WordTail::Of::username : WordTail::Of::hex};
  }
  // The realm of an IMSI has a fixed end. So has an MSIN in octets whose last one is filled up with `f`.
  const bool filled = form == SuciForm::nas_hex && (!text.starts_with("01") || output_text(suci).size() % 2 != 0);
  return {WordTail::Of::digits, form == SuciForm::nai || filled ? 0 : max_imsi_digits - imsi_digits(suci)};
}

}  // namespace

void Search::judge(Candidate candidate) {
  Sighting& sighting = sightings.emplace_back(std::move(candidate.sighting));
  Suci suci;
  if (!sighting.doubt) sighting.doubt = read_found_suci(sighting.suci, served, suci);
  if (sighting.doubt) return;

  // A tag makes a wrong guess harmless, so a SUCI that ends in one is simply tried. A NAI ends in its realm instead.
  const bool of_imsi = suci.supi_type == SupiType::imsi;
  if (suci.scheme != null_scheme && (of_imsi || detect_form(sighting.suci) == SuciForm::service_string)) return;

  // Anything else opens only if its block is intact, and something shows where it ends.
  const bool end_is_shown = candidate.end == Candidate::End::word
                                ? ends_here(candidate.word, tail_of(suci, sighting.suci))
                                : candidate.end != Candidate::End::unknown;
  if (candidate.damage || !end_is_shown) {
    sighting.doubt = candidate.damage.value_or(not_known_whole);
  } else if (of_imsi && candidate.end != Candidate::End::counted && imsi_digits(suci) < shortest_usual_imsi) {
    sighting.warning = may_be_cut;
  }
}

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

bool may_lack_octets(Suci suci) {
  if (suci.scheme == null_scheme) return false;
  const bool is_short =
      suci.output_misaligned || suci.output.size() <= ephemeral_key_size(suci.scheme, suci.output) + tag_size;
  suci.output.push_back(0);
  return is_short || is_plausible(suci);
}

}  // namespace sidf::finder

#include "finder/verdict/verdict.hpp"

#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"

namespace sidf::finder {
namespace {

/// The rule: whether `suci`, which was written in `form`, may be opened.
bool is_whole(const Suci& suci, SuciForm form, const Evidence& evidence) {
  // What ends in a tag may simply be tried. A NAI ends in its realm, which no tag covers, but an IMSI's is fixed.
  const bool of_imsi = suci.supi_type == SupiType::imsi;
  if (suci.scheme != null_scheme && (of_imsi || form == SuciForm::service_string)) return true;

  // All else needs evidence. A length is evidence if these are the octets that it counted: the less the rest of the
  // message shows that, the more the rows must.
  switch (evidence.rest) {
    case Rest::well_formed: return evidence.seam <= Seam::irregular;
    case Rest::nothing: return evidence.seam <= Seam::regular;
    case Rest::unknown: return evidence.seam == Seam::none;
    case Rest::more_of_the_same: return false;
    case Rest::uncounted: break;
  }

  // Without a length, the text must show the end. Any mark will do for that if the SUCI has no room for more.
  const bool full = of_imsi && room_in_imsi(suci, form) == 0;
  return evidence.seam <= Seam::regular && evidence.edge >= (full ? Edge::marked : Edge::alone);
}

}  // namespace

Sighting judge(Candidate candidate, ServedNetworks served) {
  Sighting& sighting = candidate.sighting;
  if (sighting.doubt) return std::move(sighting);
  Suci suci;
  sighting.doubt = read_found_suci(sighting.suci, served, suci);
  if (!sighting.doubt && !is_whole(suci, detect_form(sighting.suci).value_or(SuciForm::nai), candidate.evidence))
    sighting.doubt = not_known_whole;
  return std::move(sighting);
}

}  // namespace sidf::finder

#include "finder/paste.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "base/text_decoder.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/nas_message.hpp"
#include "finder/search.hpp"
#include "finder/verdict.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"

namespace sidf::finder {
namespace {

constexpr Fault no_suci = invalid("no SUCI was found: no service string, NAI, NAS message or NAS octets");
constexpr Fault temporary_identity = invalid("the identity is a 5G-GUTI, not a SUCI");
constexpr Fault output_alone = invalid(
    "this looks like a scheme output alone, which lacks the MCC, MNC, routing indicator, protection scheme and key id; "
    "write suci-0-<mcc>-<mnc>-<routing indicator>-<scheme>-<key id>-<output>");

bool is_one_word(std::string_view text) { return std::none_of(text.begin(), text.end(), is_space); }

bool is_same_suci(std::string_view left_text, std::string_view right_text, ServedNetworks served) {
  Suci left;
  Suci right;
  const MaybeFault left_fault = read_found_suci(left_text, served, left);
  const MaybeFault right_fault = read_found_suci(right_text, served, right);
  if (left_fault || right_fault) return left_fault == right_fault;
  // Not every form holds the NID, or the key id of the null scheme.
  left.nid = right.nid;
  if (left.scheme == null_scheme) left.key_id = right.key_id;
  return left == right;
}

/// Gives the one SUCI among the sightings, or else the sighting that comes closest to one. Null if there are none.
const Sighting* choose(const std::vector<Sighting>& sightings, ServedNetworks served) {
  static const Sighting several{.doubt = several_sucis};
  const auto rank = [](const Sighting& sighting) {
    return std::pair(std::max(sighting.kind, Sighting::Kind::number), sighting.doubt.has_value());
  };
  const Sighting* best = nullptr;
  for (const Sighting& sighting : sightings) {
    const bool rival = best != nullptr && std::max(best->kind, sighting.kind) <= Sighting::Kind::number;
    if (rival && !is_same_suci(best->suci, sighting.suci, served)) return &several;
    if (best == nullptr || rank(sighting) < rank(*best)) best = &sighting;
  }
  return best;
}

Paste paste_of(const Sighting& sighting) {
  return {sighting.doubt ? "" : sighting.suci, sighting.holder, sighting.doubt, sighting.warning};
}

/// Whether the text has the size of an MSIN, or of what Profile A or B makes of one.
bool is_output_alone(std::string_view text) {
  if (is_digits(text, 8, 10)) return true;
  Suci suci;
  if (!append_loose_hex(text, suci.output) || suci.output.empty() || read_nas_message(suci.output)) return false;
  suci.scheme = profile_a_scheme;
  if (is_plausible(suci)) return true;
  suci.scheme = profile_b_scheme;
  return suci.output[0] >= 2 && suci.output[0] <= 4 && is_plausible(suci);
}

bool names_guti(std::string_view text) {
  constexpr std::string_view name = "guti-";
  const auto same = [](char left, char right) { return to_lower(left) == right; };
  return std::search(text.begin(), text.end(), name.begin(), name.end(), same) != text.end();
}

/// Checks text of several words that read_suci has accepted. read_suci ignores every gap in hex, so it would take the
/// line number in `01 02 f8 …\n12 47 88` for an octet. Its reading stands only if the search finds no other.
Paste confirm(std::string_view text, const Suci& suci, ServedNetworks served) {
  const std::vector<Sighting> sightings = search(text, Given::as_a_suci, served);
  const Sighting* found = choose(sightings, served);
  const bool same = found != nullptr && is_same_suci(found->suci, text, served);
  if (!same && found != nullptr && found->kind <= Sighting::Kind::number) return paste_of(*found);
  Bytes octets;
  const bool by_chance =
      !same && suci.scheme == null_scheme && append_loose_hex(text, octets) && !starts_suci_octets(octets);
  return by_chance ? Paste{.fault = no_suci} : Paste{std::string(text)};
}

}  // namespace

bool is_bare(std::string_view text, const Suci& suci) {
  if (suci.supi_type != SupiType::imsi && text.find("…") != std::string_view::npos) return false;
  text = trim(text);
  if (suci.scheme == null_scheme || suci.supi_type != SupiType::imsi) return is_one_word(text);
  return is_plausible(suci) && (is_one_word(text) || text.starts_with("01"));
}

Paste read_paste(std::string_view text, ServedNetworks served) {
  Suci suci;
  const MaybeFault strict = read_found_suci(text, served, suci);
  if (!strict) return is_bare(text, suci) ? Paste{std::string(text)} : confirm(text, suci, served);
  if (text.size() > max_paste) return {.fault = invalid("the paste is longer than 64 KiB; use `sidf scan`")};

  const SecretBytes decoded = decode_text(as_bytes(text));
  const std::string_view clean = trim(as_text(decoded));
  if (!read_found_suci(clean, served, suci) && is_bare(clean, suci)) return {std::string(clean), "a SUCI in text"};
  // The first line keeps its indent, which is part of its margin.
  const std::size_t indent = margin_before(as_text(decoded), place_in(as_text(decoded), clean)).size();
  const std::string_view indented =
      as_text(decoded).substr(place_in(as_text(decoded), clean) - indent, indent + clean.size());
  const std::vector<Sighting> sightings = search(indented, Given::as_a_suci, served);
  const Sighting* found = choose(sightings, served);
  if (found != nullptr && (!found->doubt || found->doubt == several_sucis)) return paste_of(*found);

  // Give the cause that says the most. For a single word that was meant as a SUCI, that is read_suci's, which names the
  // wrong field.
  if ((found == nullptr || found->kind == Sighting::Kind::other) && is_output_alone(clean))
    return {.fault = output_alone};
  const bool meant_bare = is_one_word(clean) && detect_form(clean).value_or(SuciForm::nas_hex) != SuciForm::nas_hex;
  if (found != nullptr && !meant_bare) return paste_of(*found);
  if (names_guti(clean)) return {.fault = temporary_identity};
  Bytes octets;
  return {.fault = is_one_word(clean) || append_loose_hex(clean, octets) ? strict : no_suci};
}

}  // namespace sidf::finder

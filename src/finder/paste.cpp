#include "finder/paste.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "base/text_decoder.hpp"
#include "finder/escaped_text.hpp"
#include "finder/nas_message.hpp"
#include "finder/octet_run.hpp"
#include "finder/search.hpp"
#include "identity/fields.hpp"
#include "identity/forms.hpp"

namespace sidf {
namespace {

constexpr Fault several_sucis = invalid("the paste holds two different SUCIs; give one, or use `sidf scan` for all");
constexpr Fault no_suci = invalid("no SUCI was found: no service string, NAI, NAS message or NAS octets");
constexpr Fault temporary_identity = invalid("the identity is a 5G-GUTI, not a SUCI");
constexpr Fault uncertain_octets =
    invalid("the octets are damaged or cut short, and the null scheme has no tag to show where the SUCI ends");

/// Gathers what each reader sees in a paste.
class PasteSearch {
 public:
  PasteSearch(std::string_view text, ServedNetworks served) : text_(text), served_(served), claimed_(text.size()) {}

  /// Has neither a SUCI nor a fault if nothing was recognised.
  Paste run() {
    for (const OctetRun& dump : read_hex_dumps(text_)) {
      if (!read_wrapping(dump)) read_unwrapped(dump);
      claim(dump.begin, dump.end);  // its text column holds pieces of what the octets do
    }
    const std::vector<OctetRun> lists = read_octet_lists(text_);
    for (const OctetRun& list : lists) {
      if (!claimed_[list.begin] && read_wrapping(list)) claim(list.begin, list.end);
    }
    for (const Sighting& sighting : written_in(text_)) {
      if (claimed_[sighting.begin]) continue;
      add(sighting);
      claim(sighting.begin, sighting.end);
    }
    for (const OctetRun& list : lists) {
      if (!claimed_[list.begin] && read_unwrapped(list)) claim(list.begin, list.end);
    }
    if (!found_ && !last_resort_.suci.empty()) return last_resort_;
    return several_ ? Paste{.fault = several_sucis} : found_.value_or(nearest_miss_);
  }

 private:
  void claim(std::size_t begin, std::size_t end) {
    for (; begin < end; ++begin) claimed_[begin] = true;
  }

  std::vector<Sighting> written_in(std::string_view text) const {
    std::vector<Sighting> sightings;
    for (std::size_t position = 0; position < text.size(); ++position) {
      if (!may_be_written_at(text, position)) continue;
      if (auto sighting = read_written_suci(text, position, Setting::paste, served_)) {
        position = sighting->end - 1;
        sightings.push_back(std::move(*sighting));
      }
    }
    return sightings;
  }

  static bool may_be_written_at(std::string_view text, std::size_t position) {
    constexpr std::size_t size_of_mcc = 3;
    std::string_view rest = text.substr(position);
    if (consume_prefix(rest, "suci") || consume_prefix(rest, "type") || consume_prefix(rest, "nai-")) return true;
    const bool starts_word =
        position == 0 || std::string_view(" \t\n\"'`[(=:/").find(text[position - 1]) != std::string_view::npos;
    return starts_word && consume_prefix(rest, "0-") && rest.substr(0, size_of_mcc + 1).find('-') == size_of_mcc;
  }

  void add(const Sighting& sighting) {
    Suci suci;
    MaybeFault fault = read_found_suci(sighting.suci, served_, suci);
    if (!fault) fault = sighting.doubt;
    if (!found_) {
      found_ = Paste{fault ? "" : sighting.suci, sighting.holder, fault};
      first_ = suci;
      return;
    }
    // Not every form holds these two.
    suci.nid = first_.nid;
    if (suci.scheme == null_scheme) suci.key_id = first_.key_id;
    if (fault || found_->fault ? fault != found_->fault : suci != first_) several_ = true;
  }

  bool miss(std::string_view holder, const Fault& fault) {
    if (!nearest_miss_.fault) nearest_miss_ = {{}, holder, fault};
    return false;
  }

  /// Reads octets that say how long their identity is.
  bool read_wrapping(const OctetRun& run) {
    if (run.fault) return miss(run.notation, *run.fault);
    const auto wrapped = unwrap_identity(run.octets);
    if (!wrapped) return false;
    const bool telling = run.octets[0] == mobility_management || is_most_of_paste(run);
    Sighting sighting{.suci = to_hex(wrapped->identity), .holder = wrapped->holder};
    Suci suci;
    if (const auto fault = wrapped->fault ? wrapped->fault : read_found_suci(sighting.suci, served_, suci)) {
      return telling && miss(wrapped->holder, *fault);
    }
    if (!wrapped->rest_is_sound && !is_guarded(suci) && !is_full_imsi(suci)) sighting.doubt = uncertain_octets;
    add(sighting);
    // Messages on lines of their own read as one list.
    const auto after =
        static_cast<std::size_t>(wrapped->identity.data() - run.octets.data()) + wrapped->identity.size();
    for (const Sighting& later : search_octets(ByteView(run.octets).subspan(after))) add(later);
    return true;
  }

  /// Reads octets that are the identity, or else a packet with SUCIs somewhere in it.
  bool read_unwrapped(const OctetRun& run) {
    if (run.octets.empty()) return false;
    const std::string hex = to_hex(run.octets);
    Suci suci;
    const MaybeFault fault = read_found_suci(hex, served_, suci);
    const bool as_a_ue_sends = !fault && is_plausible(suci) && (run.octets[0] == 1 || suci.supi_type != SupiType::imsi);
    if (as_a_ue_sends && !run.complete && !is_guarded(suci)) return miss(run.notation, uncertain_octets);
    if (!fault && run.complete && is_alone(run)) last_resort_ = {hex, run.notation};
    if (as_a_ue_sends) {
      add({.suci = hex, .holder = run.notation});
      return true;
    }
    std::vector<Sighting> inside = search_octets(run.octets);
    if (inside.empty() && run.complete && run.notation != base64_notation) inside = written_in(as_text(run.octets));
    for (const Sighting& sighting : inside) add(sighting);
    constexpr std::uint8_t guti_first_octet = 0xf2;
    const bool telling = run.octets[0] == 1 || run.octets[0] == guti_first_octet;
    if (inside.empty() && fault && telling && is_most_of_paste(run)) miss(run.notation, *fault);
    return !inside.empty();
  }

  /// Whether a wrong cut would be caught. A NAI ends in its realm, which no tag covers.
  static bool is_guarded(const Suci& suci) { return suci.scheme != null_scheme && suci.supi_type == SupiType::imsi; }

  static bool is_full_imsi(const Suci& suci) {
    const HomeNetwork& home = suci.home_network;
    return suci.supi_type == SupiType::imsi &&
           home.mcc.size() + home.mnc.size() + output_text(suci).size() == max_imsi_digits;
  }

  bool is_most_of_paste(const OctetRun& run) const { return 2 * (run.end - run.begin) > text_.size(); }

  /// Whether it is what the paste is about: it stands first or in quotes or brackets, and no word follows it.
  bool is_alone(const OctetRun& run) const {
    const std::string_view before = trim(text_.substr(0, run.begin));
    const std::string_view after = text_.substr(run.end);
    const bool opened = before.empty() || std::string_view("\"'[{(").find(before.back()) != std::string_view::npos;
    return run.notation != base64_notation && is_most_of_paste(run) && opened &&
           std::none_of(after.begin(), after.end(), is_alphanumeric);
  }

  std::string_view text_;
  ServedNetworks served_;
  std::vector<bool> claimed_;
  std::optional<Paste> found_;
  Suci first_;
  bool several_ = false;
  /// Octets that read as a SUCI, but as none that a UE would send.
  Paste last_resort_;
  Paste nearest_miss_;
};

/// Takes out what editors, web pages and terminals put in: encodings, no-break spaces and colour codes.
std::string tidy(std::string_view text) {
  const SecretBytes decoded = decode_text(as_bytes(text));
  std::string tidied;
  for (std::string_view rest = as_text(decoded); !rest.empty();) {
    if (const std::size_t code = rest[0] == '\x1b' ? colour_code_size(rest.substr(1)) : 0; code != 0) {
      rest.remove_prefix(1 + code);
    } else if (consume_prefix(rest, "\u00a0")) {
      tidied += ' ';
    } else {
      tidied += rest[0];
      rest.remove_prefix(1);
    }
  }
  return tidied;
}

bool mentions_guti(std::string_view text) {
  constexpr std::string_view guti = "guti";
  const auto same = [](char left, char right) { return to_lower(left) == right; };
  return std::search(text.begin(), text.end(), guti.begin(), guti.end(), same) != text.end();
}

}  // namespace

Paste read_paste(std::string_view text, ServedNetworks served) {
  Suci suci;
  const MaybeFault strict = read_found_suci(text, served, suci);
  // Two SUCIs in hex read as one whose output is too long.
  const bool maybe_two = !strict && suci.scheme != null_scheme && !is_plausible(suci);
  if (!strict && !maybe_two) return {.suci = std::string(text)};
  if (text.size() > max_paste) return {.fault = invalid("the paste is longer than 64 KiB; use `sidf scan`")};

  const std::string tidied = tidy(text);
  const std::string_view clean = trim(tidied);
  if (strict && !read_found_suci(clean, served, suci)) return {std::string(clean), "a SUCI in text"};
  Paste paste = PasteSearch(clean, served).run();
  if (maybe_two) return paste.fault == several_sucis ? paste : Paste{.suci = std::string(text)};
  const bool one_word = std::none_of(clean.begin(), clean.end(), is_space);
  const auto form = detect_form(clean);
  // What was meant as a bare SUCI is best explained by the field that is wrong.
  const bool meant_bare = one_word && form && form != SuciForm::nas_hex && paste.fault != several_sucis;
  if (!paste.suci.empty() || (paste.fault && !meant_bare)) return paste;
  if (mentions_guti(clean)) return {.fault = temporary_identity};
  Bytes octets;
  return {.fault = one_word || append_loose_hex(clean, octets) ? strict : no_suci};
}

}  // namespace sidf

#include "cli/check_ue.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "base/errors.hpp"
#include "base/hex.hpp"
#include "cli/terminal.hpp"
#include "keyring/sources/ue_file.hpp"
#include "report/ue_settings.hpp"
#include "suci/crypto/p256/point.hpp"
#include "suci/identity/fields.hpp"
#include "suci/keys/key_import.hpp"
#include "suci/keys/published.hpp"

namespace sidf::cli {
namespace {

using keyring::UeProtection;

/// A P-256 point and its negative lead to the same shared secret, so the first octet of a compressed point does not
/// matter.
bool is_same_public_key(ByteView left, ByteView right) {
  if (left.size() != right.size()) return false;
  const std::size_t skipped = left.size() == p256_compressed_size ? 1 : 0;
  return as_text(left.subspan(skipped)) == as_text(right.subspan(skipped));
}

/// What the text in a UE's key field can be. Any 32 octets make both a public and a private key.
class KeyInUe {
 public:
  explicit KeyInUe(std::string_view text) {
    for (const Profile& profile : all_profiles()) {
      add_reading(as_public_, [&] { return import_public_key(profile, as_bytes(text)); });
      // A P-256 point without its first octet would pass for the seed of an ML-KEM key.
      if (profile.default_scheme_id >= first_operator_scheme) continue;
      add_reading(public_halves_, [&] {
        const auto key = import_private_key(profile, as_bytes(text), std::nullopt, Backend::openssl);
        return Bytes(key->public_key().begin(), key->public_key().end());
      });
    }
  }

  bool is(ByteView public_key) const { return holds(as_public_, public_key); }
  bool is_private_half_of(ByteView public_key) const { return holds(public_halves_, public_key); }

  /// Whether it is certainly a private key: by its form, as in PEM, or because its public half is a known one.
  bool is_private(const KeySet& keys, std::span<const Bytes> unusable) const {
    const auto is_its_owner = [this](const Key& key) { return is_private_half_of(key.private_key->public_key()); };
    return (as_public_.empty() && !public_halves_.empty()) ||
           std::any_of(keys.keys().begin(), keys.keys().end(), is_its_owner) ||
           std::any_of(unusable.begin(), unusable.end(),
                       [this](const Bytes& key) { return is_private_half_of(key); }) ||
           std::any_of(public_halves_.begin(), public_halves_.end(), is_published_key);
  }

 private:
  template <typename Read>
  static void add_reading(std::vector<Bytes>& readings, const Read& read) {
    try {
      readings.push_back(read());
    } catch (const SetupError&) {
      return;  // The text is not a key of this kind.
    }
  }

  static bool holds(const std::vector<Bytes>& readings, ByteView public_key) {
    return std::any_of(readings.begin(), readings.end(),
                       [&](const Bytes& reading) { return is_same_public_key(reading, public_key); });
  }

  std::vector<Bytes> as_public_;
  std::vector<Bytes> public_halves_;
};

/// What is said about one part of a UE's settings, line by line.
struct UeFindings {
  bool fits = true;
  std::vector<std::string> lines;

  void add_fault(std::string line) {
    fits = false;
    lines.push_back(std::move(line));
  }

  std::string text(std::string_view indent) const {
    std::string all;
    for (const std::string& line : lines) all += concat(indent, printable(line), "\n");
    return all;
  }
};

/// Joins the first few names, since a configuration may list thousands of networks.
std::string first_few(std::vector<std::string> names) {
  constexpr std::size_t most = 5;
  if (names.size() <= most) return join(names, ", ");
  const std::size_t others = names.size() - most;
  names.resize(most);
  return concat(join(names, ", "), " and ", others, " more");
}

std::string scheme_in_words(std::optional<std::uint8_t> scheme) {
  if (scheme == null_scheme) return "null scheme";
  if (scheme == profile_a_scheme) return "Profile A";
  if (scheme == profile_b_scheme) return "Profile B";
  return scheme ? concat("scheme ", *scheme) : "unreadable scheme";
}

/// Compares one UE's settings with the core's keys. For each wrong field it finds the key that the UE most likely
/// means, and adds a line `Write FIELD: VALUE` in the spelling of that UE's file.
class UeComparison {
 public:
  UeComparison(const keyring::UeSettings& ue, const KeySet& keys, std::span<const Bytes> unusable)
      : ue_(ue), format_(*ue.format), keys_(keys), unusable_(unusable) {
    if (ue.network && is_served(*ue.network)) network_ = ue.network;
  }

  /// Judges what all of the UE's SUCIs share: the flaws of its file, its PLMN and its routing indicator.
  UeFindings judge_common_settings() const {
    UeFindings findings;
    for (const std::string& flaw : ue_.flaws) findings.add_fault(flaw);
    if (network_) {
      judge_routing_indicator(findings);
    } else if (ue_.network) {
      advise_on_plmn(findings);
    } else if (!keys_.served().empty()) {
      findings.lines.emplace_back("The PLMN and the routing indicator were not compared, since this file has neither.");
    }
    return findings;
  }

  UeFindings judge(const UeProtection& protection) const {
    UeFindings findings;
    const KeyInUe held(protection.key);
    if (held.is_private(keys_, unusable_)) {
      findings.add_fault(concat("The key is wrong: ", format_.key_field, " holds a private key, where the public one ",
                                "belongs. Whoever has read it can unmask the subscribers of that key."));
    }
    const auto nearest = nearest_key(protection, held);
    const bool is_held = nearest && held.is(nearest->key->private_key->public_key());
    if (protection.use == UeProtection::Use::never) {
      findings.lines.emplace_back(is_held ? "The core has this public key." : "The core does not have this key.");
    } else if (protection.scheme == null_scheme) {
      judge_null_scheme(protection, nearest, findings);
    } else if (!is_held &&
               std::any_of(unusable_.begin(), unusable_.end(), [&](const Bytes& key) { return held.is(key); })) {
      findings.add_fault("The core's file has this key, but the core cannot use it. Mend the core's file, as above.");
    } else if (!nearest) {
      findings.add_fault(concat("The core has no usable key of Profile A or B. ",
                                unusable_.empty() ? "Give it one with `sidf keygen`."
                                                  : "Mend the core's file, as above, and compare again."));
    } else {
      compare_fields(protection, held, *nearest, findings);
      if (findings.fits) add_cautions(*nearest->key, findings);
    }
    return findings;
  }

 private:
  /// A network for which no key may be used counts as not served, since its UEs could not conceal.
  bool is_served(const HomeNetwork& network) const {
    return (keys_.served().empty() || is_listed(keys_.served(), network)) &&
           (keys_.keys().empty() || !report::offered_keys(keys_, network).empty());
  }

  std::string edit(std::string_view field, std::string_view text) const {
    return concat("Write ", field, ": ", std::string(1, format_.quote), text, std::string(1, format_.quote));
  }

  static std::string edit(std::string_view field, std::uint8_t number) { return concat("Write ", field, ": ", number); }

  void advise_on_plmn(UeFindings& findings) const {
    std::vector<HomeNetwork> plmns;
    const auto consider = [&](const HomeNetwork& network) {
      if (network.realm.empty() && std::count(plmns.begin(), plmns.end(), network) == 0 && is_served(network))
        plmns.push_back(network);
    };
    for (const ServedNetwork& served : keys_.served()) consider(served.network);
    for (const Key& key : keys_.keys()) {
      if (key.network) consider(*key.network);
    }
    // A PLMN of the UE's own country is the likeliest, as when 001-010 was written for 001-01.
    std::stable_partition(plmns.begin(), plmns.end(), [&](const auto& plmn) { return plmn.mcc == ue_.network->mcc; });
    std::vector<std::string> names(plmns.size());
    std::transform(plmns.begin(), plmns.end(), names.begin(), network_name);
    findings.add_fault(concat("The PLMN is wrong: the core does not serve ", network_name(*ue_.network), ".",
                              plmns.empty() ? "" : concat(" It serves ", first_few(names), ".")));
    if (plmns.empty()) return;
    findings.lines.push_back(edit("mcc", plmns[0].mcc));
    findings.lines.push_back(edit("mnc", plmns[0].mnc));
  }

  void judge_routing_indicator(UeFindings& findings) const {
    if (!check_served(keys_.served(), {.home_network = *network_, .routing_indicator = ue_.routing_indicator})) return;
    std::vector<std::string> listed;
    for (const ServedNetwork& served : keys_.served()) {
      if (same_network(served.network, *network_))
        listed.insert(listed.end(), served.routing_indicators.begin(), served.routing_indicators.end());
    }
    findings.add_fault(concat("The routing indicator is wrong: the core serves only ", first_few(listed),
                              ", and leading zeros count."));
    findings.lines.push_back(edit(format_.routing_indicator_field, listed.at(0)));
  }

  /// Whether the core would try `key` on a SUCI of this UE that has the key's scheme and this id.
  bool answers_to(const Key& key, std::optional<std::uint8_t> id) const {
    if (!id) return false;
    const Key* first = keys_.find(network_.value_or(key.network.value_or(HomeNetwork{})), key.scheme_id, *id);
    if (first == nullptr) return false;
    const auto rivals = keys_.rivals_of(*first, *id);
    return first == &key || std::count(rivals.begin(), rivals.end(), &key) != 0;
  }

  /// The key of the core that the UE's settings most likely mean. The key itself is the best evidence, since nobody
  /// types it by chance. Then comes the scheme, and then the id.
  std::optional<report::OfferedKey> nearest_key(const UeProtection& protection, const KeyInUe& held) const {
    const auto likeness = [&](const report::OfferedKey& offered) {
      const ByteView public_key = offered.key->private_key->public_key();
      return std::tuple(held.is(public_key) || held.is_private_half_of(public_key),
                        protection.scheme == offered.key->scheme_id, answers_to(*offered.key, protection.key_id));
    };
    std::optional<report::OfferedKey> nearest;
    for (const Key& key : keys_.keys()) {
      const auto id =
          answers_to(key, protection.key_id) ? protection.key_id : report::id_to_offer(keys_, key, network_);
      // No simulator has an operator's scheme, but a card may name any.
      const bool is_possible =
          report::is_known_to_ues(key) || (&format_ == &keyring::card_format && protection.scheme == key.scheme_id);
      if (id && is_possible && (!nearest || likeness({&key, *id}) > likeness(*nearest))) nearest = {&key, *id};
    }
    return nearest;
  }

  std::string key_text(const Key& key) const {
    return format_.takes_compressed_points ? to_hex(key.private_key->public_key()) : report::uncompressed_key_hex(key);
  }

  /// The UEs read bare hex only, where sidf also reads `0x`, colons, base64 and PEM.
  bool is_well_written(std::string_view text, const Key& key) const {
    const bool is_whole_point = key.scheme_id == profile_b_scheme && text.size() == 2 * p256_uncompressed_size;
    return is_hex(text) && (is_whole_point || text.size() == key_text(key).size());
  }

  void compare_fields(const UeProtection& protection, const KeyInUe& held, const report::OfferedKey& offered,
                      UeFindings& findings) const {
    const Key& key = *offered.key;
    const bool is_held = held.is(key.private_key->public_key());
    const std::string name = concat("key ", offered.id, " of ", scheme_in_words(key.scheme_id));
    if (is_held && !is_well_written(protection.key, key)) {
      findings.add_fault(concat("The key is the right one, but ", format_.name, " takes it only as ",
                                key_text(key).size(), " hex digits."));
    } else if (!is_held && !held.is_private(keys_, unusable_)) {
      findings.add_fault(protection.key.empty() ? concat("The key is missing. The core has ", name, ".")
                                                : concat("The key is wrong: it is not the core's ", name,
                                                         ", nor any other key that the core uses for this UE."));
    }
    if (!findings.fits) findings.lines.push_back(edit(format_.key_field, key_text(key)));
    const std::string_view that_key = is_held ? "this public key" : "that key";
    if (protection.scheme != key.scheme_id) {
      findings.add_fault(concat("The scheme is wrong: ", that_key, " is for ", scheme_in_words(key.scheme_id), "."));
      findings.lines.push_back(edit(format_.scheme_field, key.scheme_id));
    }
    if (protection.key_id != offered.id) {
      findings.add_fault(concat("The id is wrong: the core has ", that_key, " under id ", offered.id, "."));
      findings.lines.push_back(edit(format_.key_id_field, offered.id));
    }
  }

  void judge_null_scheme(const UeProtection& protection, const std::optional<report::OfferedKey>& nearest,
                         UeFindings& findings) const {
    // Every phone has Profiles A and B (TS 33.501 annex C), so a null scheme below them does no harm.
    if (protection.use == UeProtection::Use::fallback) return;
    findings.lines.emplace_back("The UE would use the null scheme, and so send its IMSI in the clear.");
    if (keys_.refused().null_scheme) findings.add_fault("The scheme is wrong: the core refuses the null scheme.");
    if (!nearest) return;
    if (&format_ == &keyring::card_format) {
      findings.lines.emplace_back("To conceal it, write the JSON of `sidf keys --format pysim` to the card.");
      return;
    }
    findings.lines.insert(findings.lines.end(),
                          {"These three lines would conceal it.", edit(format_.scheme_field, nearest->key->scheme_id),
                           edit(format_.key_field, key_text(*nearest->key)), edit(format_.key_id_field, nearest->id)});
  }

  /// Adds what the reader should know although the settings fit.
  void add_cautions(const Key& key, UeFindings& findings) const {
    if (key.any_id)
      findings.lines.push_back(
          concat("The id was not compared, since ", key.file, " gives this key no id of its own."));
    if (key.network && !network_)
      findings.lines.push_back(concat("The core uses this key only for ", network_name(*key.network), "."));
    if (&format_ == &keyring::ueransim_format && key.scheme_id == profile_b_scheme)
      findings.lines.push_back(concat(report::ueransim_profile_b_note, "."));
    if (is_published_key(key.private_key->public_key()))
      findings.lines.emplace_back("This is a published test key, so anyone can unmask the UE.");
  }

  const keyring::UeSettings& ue_;
  const keyring::UeFormat& format_;
  const KeySet& keys_;
  std::span<const Bytes> unusable_;
  /// The UE's network, if its file has one and the core serves it. Otherwise the keys of all networks are compared.
  std::optional<HomeNetwork> network_;
};

/// For example: `Profile A, key id 2: the core cannot open these SUCIs`.
std::string protection_heading(const UeProtection& protection, bool fits, bool common_settings_fit) {
  const std::string id = protection.key_id ? concat("key id ", *protection.key_id) : "unreadable key id";
  if (protection.use == UeProtection::Use::never) return concat(id, ": no scheme in the list points at this key");
  const bool is_fallback = protection.use == UeProtection::Use::fallback;
  const bool is_null = protection.scheme == null_scheme;
  const std::string subject =
      concat(scheme_in_words(protection.scheme), is_null ? "" : ", " + id, is_fallback ? ", as a fallback" : "");
  if (is_null && is_fallback) return subject + ": only for a phone that has none of the schemes above";
  if (!fits) return subject + (is_null ? ": needs a change" : ": the core cannot open these SUCIs");
  return subject + (common_settings_fit ? ": the core opens these SUCIs" : ": fits, once the fault above is mended");
}

}  // namespace

bool check_ue(const std::filesystem::path& file, const KeySet& keys, std::span<const Bytes> unusable) {
  const keyring::UeSettings ue = keyring::read_ue_file(file);
  const UeComparison comparison(ue, keys, unusable);
  const UeFindings common = comparison.judge_common_settings();
  std::string text = concat(printable(file.string()), ": ", ue.format->name);
  if (ue.network) text += concat(", PLMN ", network_name(*ue.network), ", routing indicator ", ue.routing_indicator);
  text += "\n" + common.text("  ");
  bool fits = common.fits;
  for (const UeProtection& protection : ue.protections) {
    const UeFindings findings = comparison.judge(protection);
    text += concat("  ", protection_heading(protection, findings.fits, common.fits), "\n", findings.text("    "));
    fits = fits && findings.fits;
  }
  print_result(text);
  return fits;
}

}  // namespace sidf::cli

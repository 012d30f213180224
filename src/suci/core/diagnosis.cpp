#include "suci/core/diagnosis.hpp"

#include <utility>
#include <vector>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/identity/fields.hpp"
#include "suci/keys/published.hpp"
#include "suci/scheme/envelope.hpp"

namespace sidf {
namespace {

/// An IMSI of 15 digits has an MSIN of nine or ten.
constexpr std::size_t usual_msin_octets = 5;

/// The octets of the scheme output that are not ciphertext.
std::size_t output_overhead(const Key& key, const Suci& suci) {
  return key.profile->kem().encapsulation_size(suci.output) + tag_size;
}

bool opens(const Profile& profile, const PrivateKey& key, const Suci& suci) {
  Bytes plaintext;
  Opening opening{&profile, &key, suci.output, &plaintext};
  open_envelopes({&opening, 1});
  return !opening.fault;
}

/// Such as `key 2 of scheme B opens it`, and why the core that the key came from cannot, if that is so.
std::string opened_by(const Key& key, const Suci& suci) {
  std::string text = concat(key.name(), key.scheme_id == suci.scheme ? "" : concat(" of scheme ", key.profile->name),
                            key.network ? concat(" for ", network_name(*key.network)) : "", " opens it");
  if (!key.in_core) return text;
  const KeyInCore& use = *key.in_core;
  if (!use.objection.empty()) return concat(text, ", but ", use.core, " cannot use this key: ", use.objection);
  if (use.needs_usual_msin && suci.output.size() != output_overhead(key, suci) + usual_msin_octets)
    return concat(text, ", but ", use.core, " opens only an MSIN of nine or ten digits, so use an IMSI of 15");
  if (!key.any_id || use.id == suci.key_id) return text;
  return concat(text, ", but ", use.core, " uses this key only for id ", use.id, ", so give the UE that id");
}

std::vector<std::string> other_openers(const KeySet& keys, const Deconcealment& item) {
  std::vector<std::string> openers;
  for (const Key& key : keys.keys()) {
    if (&key != item.key && opens(*key.profile, *key.private_key, item.suci))
      openers.push_back(opened_by(key, item.suci));
  }
  return openers;
}

/// The published key that opens the SUCI, or null. What it opens to is not shown, since the user did not give that key.
const PublishedKey* published_opener(const Suci& suci) {
  for (const PublishedKey& published : published_private_keys()) {
    const Profile& profile = profile_of(published.scheme);
    if (!is_usable(profile.kem().parts()[0])) continue;
    const auto key = profile.kem().import_private_key(from_hex(published.private_key), Backend::openssl);
    if (opens(profile, *key, suci)) return &published;
  }
  return nullptr;
}

std::string scheme_advice(const KeySet& keys, const Suci& suci) {
  for (const Key& key : keys.keys()) {
    if (!key.any_id && keys.find(suci.home_network, key.scheme_id, suci.key_id) == &key)
      return concat("; id ", key.id, " belongs to scheme ", key.profile->name);
  }
  return {};
}

std::string length_advice(const Deconcealment& item) {
  if (item.suci.output_misaligned) return ": the output has half an octet, or parts of the wrong size";
  const std::size_t overhead = output_overhead(*item.key, item.suci);
  return concat(": the output has ", item.suci.output.size(), " octets, and scheme ", item.key->profile->name,
                " takes ", overhead + 1, " to ", overhead + max_nai_part);
}

/// Whether one MNC is the other with a third digit before or after it, as 010 and 001 are for 01.
bool differ_in_length_only(std::string_view one, std::string_view other) {
  if (one.size() < other.size()) std::swap(one, other);
  return one.size() != other.size() && (one.starts_with(other) || one == concat("0", other));
}

/// Adds to `finding` what the keys that were not tried make of a SUCI that its own key did not open.
std::string with_other_keys(const std::string& finding, const KeySet& keys, const Deconcealment& item) {
  if (const auto openers = other_openers(keys, item); !openers.empty())
    return concat(finding, "; ", join(openers, "; "));
  if (const PublishedKey* published = published_opener(item.suci)) {
    return concat(finding, "; this SIM holds a published test key, from ", published->source,
                  ", so anyone can unmask it");
  }
  const bool key_is_missing = item.fault->cause == Cause::unknown_key;
  const bool had_others = keys.keys().size() > (key_is_missing ? 0 : 1) && (key_is_missing || item.fault == wrong_tag);
  const std::string failure = concat(finding, had_others ? "; no other key opens it" : "");
  if (const std::string cut = cut_advice(item); !cut.empty()) {
    return concat(cut, "; ", failure,
                  item.fault == wrong_tag ? "; if it is whole, the UE holds another public key" : "");
  }
  return concat(failure, item.fault == wrong_tag ? ": the UE holds another public key, or the SUCI was damaged" : "");
}

}  // namespace

std::string cut_advice(const Deconcealment& item) {
  if ((item.fault != wrong_tag && item.fault != wrong_length) || item.suci.supi_type != SupiType::imsi) return {};
  const std::size_t usual = output_overhead(*item.key, item.suci) + usual_msin_octets;
  if (item.suci.output.size() >= usual) return {};
  return concat("the SUCI seems cut short: its scheme output has ", item.suci.output.size(),
                " octets, where a usual MSIN gives ", usual);
}

std::string network_advice(ServedNetworks served, const Deconcealment& item) {
  if (!item.fault || item.fault->cause != Cause::unknown_home_network) return {};
  const Suci& suci = item.suci;
  const HomeNetwork& home = suci.home_network;
  const bool listed = is_listed(served, home);
  for (const ServedNetwork& entry : served) {
    if (!listed && entry.network.mcc == home.mcc && differ_in_length_only(entry.network.mnc, home.mnc)) {
      return concat(network_name(home), " differs from the listed ", network_name(entry.network),
                    " only in the length of the MNC; correct that length in the UE (on a SIM, in EF.AD) or in "
                    "home_networks");
    }
    if (!same_network(entry.network, home)) continue;
    // OAI pads a routing indicator to four digits, which makes it another one.
    for (const std::string& indicator : entry.routing_indicators) {
      if (std::stoi(indicator) != std::stoi(suci.routing_indicator)) continue;
      return concat(suci.routing_indicator, " differs from the listed ", indicator,
                    " only in leading zeros, which count, so list both");
    }
  }
  return {};
}

std::string diagnose(const KeySet& keys, const Deconcealment& item) {
  if (!item.fault) return item.key == nullptr ? "the null scheme conceals nothing" : opened_by(*item.key, item.suci);
  std::string finding = describe_fault(item);
  if (item.fault == wrong_length) finding += length_advice(item);
  if (const std::string advice = network_advice(keys.served(), item); !advice.empty()) finding += ": " + advice;
  if (item.fault->cause == Cause::unknown_key) finding += scheme_advice(keys, item.suci);
  if (item.fault == uncompressed_point) return finding;
  if (item.fault == no_identity)
    return finding + "; the tag is right, so the key is too, and the UE encodes its identity wrongly";
  if (!item.parsed || item.suci.scheme == null_scheme || item.fault->cause == Cause::invalid_identity) return finding;
  return with_other_keys(finding, keys, item);
}

}  // namespace sidf

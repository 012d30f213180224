#include "suci/core/diagnosis.hpp"

#include "base/text.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/supi.hpp"
#include "suci/scheme/envelope.hpp"

namespace sidf {
namespace {

bool opens(const Key& key, const Suci& suci) {
  Bytes plaintext;
  Opening opening{key.profile, key.private_key.get(), suci.output, &plaintext};
  open_envelopes({&opening, 1});
  return !opening.fault;
}

std::string name_beside(const Key& key, const Suci& suci) {
  return concat(key.name(), key.scheme_id == suci.scheme ? "" : concat(" of scheme ", key.profile->name),
                key.network ? concat(" for ", network_name(*key.network)) : "");
}

std::string what_other_keys_do(const KeySet& keys, const Deconcealment& item) {
  std::vector<std::string> openers;
  for (const Key& key : keys.keys()) {
    if (&key != item.key && opens(key, item.suci)) openers.push_back(name_beside(key, item.suci) + " opens it");
  }
  if (!openers.empty()) return "; " + join(openers, "; ");
  if (item.fault == wrong_tag) {
    return concat(keys.keys().size() > 1 ? "; no other key opens it" : "",
                  ": the UE holds another public key, or the SUCI was damaged");
  }
  return item.fault->cause == Cause::unknown_key && !keys.keys().empty() ? "; no other key opens it" : "";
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
  const std::size_t overhead = item.key->profile->kem().encapsulation_size(item.suci.output) + tag_size;
  return concat(": the output has ", item.suci.output.size(), " octets, and scheme ", item.key->profile->name,
                " takes ", overhead + 1, " to ", overhead + max_nai_part);
}

/// OAI pads a routing indicator to four digits, which makes it another one.
std::string zeros_advice(ServedNetworks served, const Suci& suci) {
  std::string advice;
  served.any_entry(suci.home_network, [&](const ServedNetwork& entry) {
    for (const std::string& listed : entry.routing_indicators) {
      if (std::stoi(listed) != std::stoi(suci.routing_indicator)) continue;
      advice = concat(": ", suci.routing_indicator, " differs from the listed ", listed,
                      " only in leading zeros, which count, so list both");
    }
    return !advice.empty();
  });
  return advice;
}

}  // namespace

std::string diagnose(const KeySet& keys, const Deconcealment& item) {
  if (!item.fault)
    return item.key == nullptr ? "the null scheme conceals nothing"
                               : concat(name_beside(*item.key, item.suci), " opens it");
  std::string finding = describe_fault(item);
  if (item.fault == wrong_length) finding += length_advice(item);
  if (item.fault->cause == Cause::unknown_home_network) finding += zeros_advice(keys.served(), item.suci);
  if (item.fault->cause == Cause::unknown_key) finding += scheme_advice(keys, item.suci);
  if (item.fault == uncompressed_point) return finding;
  if (item.fault == no_identity)
    return finding + "; the tag is right, so the key is too, and the UE encodes its identity wrongly";
  if (!item.parsed || item.suci.scheme == null_scheme || item.fault->cause == Cause::invalid_identity) return finding;
  return finding + what_other_keys_do(keys, item);
}

}  // namespace sidf

#include "suci/keys/key_set.hpp"

#include <unordered_map>

#include "base/errors.hpp"
#include "suci/identity/fields.hpp"

namespace sidf {

std::optional<PublicHalf> find_public_half(std::span<const Key> keys) {
  std::unordered_map<std::string_view, const Key*> by_public_key;
  for (const Key& key : keys) by_public_key.emplace(as_text(key.private_key->public_key()), &key);
  for (const Key& owner : keys) {
    if (owner.profile->scheme != Scheme::profile_a) continue;
    const auto mistaken = x25519_kem().import_private_key(owner.private_key->public_key(), Backend::openssl);
    const auto found = by_public_key.find(as_text(mistaken->public_key()));
    if (found != by_public_key.end()) return PublicHalf{found->second, &owner};
  }
  return std::nullopt;
}

Key::Key(const KeyName& name, std::optional<HomeNetwork> scope, std::unique_ptr<PrivateKey> key, std::string source)
    : id(name.id),
      scheme_id(scheme_id_of(name)),
      profile(&profile_of(name.scheme)),
      network(std::move(scope)),
      private_key(std::move(key)),
      origin(std::move(source)),
      file(origin) {}

std::string Key::id_text() const { return any_id ? "any" : concat(id); }

std::string Key::name() const { return any_id ? "the key in " + file : concat("key ", id); }

KeySet::KeySet(std::vector<Key> keys, std::vector<ServedNetwork> served, RefusedInput refused, Rivals rivals)
    : keys_(std::move(keys)),
      served_(std::move(served)),
      served_index_(ServedNetworks(served_).make_index()),
      refused_(refused),
      rivals_(rivals) {
  profiles_[profile_a_scheme] = &profile_of(Scheme::profile_a);
  profiles_[profile_b_scheme] = &profile_of(Scheme::profile_b);
  for (const Key& key : keys_) add_to_index(key);
  for (const Key& key : keys_) {
    if (key.id_in_name) for_all_networks_.try_emplace({key.scheme_id, key.id_in_name}, &key);
  }
  if (const auto half = find_public_half(keys_)) {
    throw SetupError("key ", half->mistaken->id_text(), " (", half->mistaken->origin, "): this is the public key of ",
                     half->owner->name(), "; a private key belongs here");
  }
}

void KeySet::add_to_index(const Key& key) {
  const Profile*& profile = profiles_[key.scheme_id];
  if (profile != nullptr && profile != key.profile) {
    throw SetupError("key ", key.id_text(), " (", key.origin, "): scheme_id ", key.scheme_id, " already stands for ",
                     profile->name);
  }
  profile = key.profile;
  KeysByName& scope = key.network ? for_one_network_[*key.network] : for_all_networks_;
  const auto [entry, is_new] =
      scope.try_emplace({key.scheme_id, key.any_id ? std::nullopt : std::optional(key.id)}, &key);
  if (!is_new && rivals_ == Rivals::refused) {
    throw SetupError("key ", key.id_text(), " (", key.origin, "): duplicate id: scheme ", profile->name,
                     " already has a key ", key.id_text(), " (", entry->second->origin, ")");
  }
}

const Key* KeySet::find(const HomeNetwork& network, std::uint8_t scheme_id, std::uint8_t id) const {
  const auto own = for_one_network_.find(network);
  for (const auto wanted : {std::optional(id), std::optional<std::uint8_t>()}) {
    for (const KeysByName* scope : {own != for_one_network_.end() ? &own->second : nullptr, &for_all_networks_}) {
      if (scope == nullptr) continue;
      if (const auto found = scope->find({scheme_id, wanted}); found != scope->end()) return found->second;
    }
  }
  return nullptr;
}

std::vector<const Key*> KeySet::rivals_of(const Key& first, std::uint8_t id) const {
  std::vector<const Key*> rivals;
  if (rivals_ == Rivals::refused) return rivals;
  for (const Key& key : keys_) {
    if (&key != &first && key.scheme_id == first.scheme_id && (key.any_id || key.id == id)) rivals.push_back(&key);
  }
  return rivals;
}

}  // namespace sidf

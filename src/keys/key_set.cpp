#include "keys/key_set.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "identity/fields.hpp"

namespace sidf {
namespace {

bool same_scope(const Key& left, const Key& right) {
  if (left.network && right.network) return same_network(*left.network, *right.network);
  return !left.network && !right.network;
}

/// Any 32 octets are an X25519 private key, so a public key in its place shows only beside its private half.
void refuse_public_halves(std::span<const Key> keys) {
  for (const Key& owner : keys) {
    if (owner.profile->scheme != Scheme::profile_a) continue;
    const auto mistaken = x25519_kem().import_private_key(owner.private_key->public_key(), Backend::openssl);
    for (const Key& key : keys) {
      if (as_text(key.private_key->public_key()) != as_text(mistaken->public_key())) continue;
      throw SetupError("key ", key.id, " (", key.origin, "): this is the public key of key ", owner.id,
                       "; a private key belongs here");
    }
  }
}

}  // namespace

Key::Key(const KeyName& name, std::optional<HomeNetwork> scope, std::unique_ptr<PrivateKey> key, std::string source)
    : id(name.id),
      scheme_id(scheme_id_of(name)),
      profile(&profile_of(name.scheme)),
      network(std::move(scope)),
      private_key(std::move(key)),
      origin(std::move(source)) {}

KeySet::KeySet(std::vector<Key> keys, std::vector<ServedNetwork> served)
    : keys_(std::move(keys)), served_(std::move(served)) {
  profiles_[profile_a_scheme] = &profile_of(Scheme::profile_a);
  profiles_[profile_b_scheme] = &profile_of(Scheme::profile_b);
  for (const Key& key : keys_) add_to_index(key);
  refuse_public_halves(keys_);
}

void KeySet::add_to_index(const Key& key) {
  const Profile*& profile = profiles_[key.scheme_id];
  if (profile != nullptr && profile != key.profile) {
    throw SetupError("key ", key.id, " (", key.origin, "): scheme_id ", key.scheme_id, " already stands for ",
                     profile->name);
  }
  profile = key.profile;
  for (const Key* earlier : by_id_[key.id]) {
    if (earlier->scheme_id == key.scheme_id && same_scope(*earlier, key)) {
      throw SetupError("key ", key.id, " (", key.origin, "): duplicate id: scheme ", profile->name,
                       " already has a key ", key.id, " (", earlier->origin, ")");
    }
  }
  by_id_[key.id].push_back(&key);
}

const Key* KeySet::find(const HomeNetwork& network, std::uint8_t scheme_id, std::uint8_t id) const {
  const Key* unscoped = nullptr;
  for (const Key* key : by_id_[id]) {
    if (key->scheme_id != scheme_id) continue;
    if (!key->network) {
      unscoped = key;
    } else if (same_network(*key->network, network)) {
      return key;
    }
  }
  return unscoped;
}

}  // namespace sidf

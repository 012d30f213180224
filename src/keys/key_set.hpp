#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "identity/networks.hpp"
#include "scheme/profile.hpp"

namespace sidf {

struct Key {
  Key(const KeyName& name, std::optional<HomeNetwork> scope, std::unique_ptr<PrivateKey> key, std::string source);

  std::uint8_t id;
  std::uint8_t scheme_id;
  const Profile* profile;
  std::optional<HomeNetwork> network;
  std::unique_ptr<PrivateKey> private_key;
  /// Where it came from, for messages.
  std::string origin;
};

/// The keys and home networks that a reload swaps as one. Immutable.
class KeySet {
 public:
  /// Throws SetupError if two keys would answer to the same SUCI, or one is another's public key.
  KeySet(std::vector<Key> keys, std::vector<ServedNetwork> served);

  /// A key for this network wins over one for all. Null if there is neither.
  const Key* find(const HomeNetwork& network, std::uint8_t scheme_id, std::uint8_t id) const;

  /// Null for the null scheme, a reserved one, and an operator's scheme that no key uses.
  const Profile* profile_for(std::uint8_t scheme_id) const { return profiles_.at(scheme_id); }

  /// In the order they were given.
  std::span<const Key> keys() const { return keys_; }
  ServedNetworks served() const { return served_; }

 private:
  void add_to_index(const Key& key);

  std::vector<Key> keys_;
  std::vector<ServedNetwork> served_;
  std::array<std::vector<const Key*>, 256> by_id_;
  std::array<const Profile*, 16> profiles_{};
};

}  // namespace sidf

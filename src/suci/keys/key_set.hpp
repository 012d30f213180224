#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "suci/identity/networks.hpp"
#include "suci/scheme/profile.hpp"

namespace sidf {

struct Key {
  Key(const KeyName& name, std::optional<HomeNetwork> scope, std::unique_ptr<PrivateKey> key, std::string source);

  /// The id, or `any`.
  std::string id_text() const;
  /// For a sentence: `key 1`, or by its file if it has no id.
  std::string name() const;

  std::uint8_t id;
  /// The key serves each id of its scheme that no other key has, and `id` means nothing.
  bool any_id = false;
  /// For such a key: the id that its file's name suggests, for which it is the first choice.
  std::optional<std::uint8_t> id_in_name;
  std::uint8_t scheme_id;
  const Profile* profile;
  std::optional<HomeNetwork> network;
  std::unique_ptr<PrivateKey> private_key;
  /// Where it came from, for messages.
  std::string origin;
  /// The shortest form of that: its own file, or the file and line that hold it.
  std::string file;
};

struct PublicHalf {
  const Key* mistaken;
  const Key* owner;
};

/// Any 32 octets are an X25519 private key, so a public key in its place shows only beside its private half.
std::optional<PublicHalf> find_public_half(std::span<const Key> keys);

/// Whether several keys may answer to the same SUCI. A service allows none, so that a SUCI costs one key agreement.
enum class Rivals : std::uint8_t { refused, allowed };

/// What an operator forbids although the standard, or a peer, allows it.
struct RefusedInput {
  bool null_scheme = false;
  bool uncompressed_points = false;
};

/// The keys and home networks that a reload swaps as one. Immutable.
class KeySet {
 public:
  /// Throws SetupError for rivals that are refused, or if one key is another's public key.
  KeySet(std::vector<Key> keys, std::vector<ServedNetwork> served, RefusedInput refused = {},
         Rivals rivals = Rivals::refused);
  KeySet(const KeySet&) = delete;
  KeySet& operator=(const KeySet&) = delete;

  /// A key with this id wins over one for any id, and then one for this network over one for all. Null if none fits.
  const Key* find(const HomeNetwork& network, std::uint8_t scheme_id, std::uint8_t id) const;

  /// The keys to try when `first`, which `find` gave for this id, fails.
  std::vector<const Key*> rivals_of(const Key& first, std::uint8_t id) const;

  /// Null for the null scheme, a reserved one, and an operator's scheme that no key uses.
  const Profile* profile_for(std::uint8_t scheme_id) const { return profiles_.at(scheme_id); }

  /// In the order they were given.
  std::span<const Key> keys() const { return keys_; }
  ServedNetworks served() const { return {served_, &served_index_}; }
  RefusedInput refused() const { return refused_; }

 private:
  /// By scheme id and key id; no id stands for any.
  using KeysByName = std::map<std::pair<std::uint8_t, std::optional<std::uint8_t>>, const Key*>;

  void add_to_index(const Key& key);

  std::vector<Key> keys_;
  std::vector<ServedNetwork> served_;
  ServedNetworks::Index served_index_;
  RefusedInput refused_;
  Rivals rivals_;
  KeysByName for_all_networks_;
  ByNetwork<KeysByName> for_one_network_;
  std::array<const Profile*, 16> profiles_{};
};

}  // namespace sidf

#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "suci/identity/networks.hpp"
#include "suci/scheme/profile.hpp"

namespace sidf {

/// What another core makes of a key that sidf took from that core's file.
struct KeyInCore {
  std::string_view core;
  /// The one id under which the core uses the key.
  std::uint8_t id;
  /// Why the core cannot use the key, and how to mend that. Empty if it can.
  std::string objection;
  /// The core opens only an MSIN of nine or ten digits.
  bool needs_usual_msin;
};

/// One of the home network's private keys, with the names by which a SUCI asks for it.
struct Key {
  Key(const KeyName& name, std::optional<HomeNetwork> scope, std::unique_ptr<PrivateKey> key, std::string source);

  /// The id, or `any`.
  std::string id_text() const;
  /// Names the key in a sentence: `key 1`, or `the key in home.pem` if it serves any id.
  std::string name() const;

  std::uint8_t id;
  /// The key serves each id of its scheme that no other key has, and `id` means nothing.
  bool any_id = false;
  /// For a key that serves any id, this is the id in its file's name, as 3 in `curve25519-3.key`. A SUCI with that id
  /// tries this key before the others.
  std::optional<std::uint8_t> id_in_name;
  std::uint8_t scheme_id;
  const Profile* profile;
  /// Set if the key serves only this home network.
  std::optional<HomeNetwork> network;
  std::unique_ptr<PrivateKey> private_key;
  /// Where the key came from, for messages, such as `1.pem, at sidf.yaml:4`.
  std::string origin;
  /// The shortest form of that: its own file, or the file and line that hold it.
  std::string file;
  /// Set if `--key` named a core's file.
  std::optional<KeyInCore> in_core;
};

/// `mistaken` was loaded as a private key, but is the public key of `owner`.
struct PublicHalf {
  const Key* mistaken;
  const Key* owner;
};

/// Any 32 octets are a valid X25519 private key. So a public key that was given in place of a private one can be
/// recognised only if its private half is among the keys too.
std::optional<PublicHalf> find_public_half(std::span<const Key> keys);

/// Rivals are keys that answer to the same scheme and id, as several files of `--key` do. The service refuses them, so
/// that a SUCI never costs more than one key agreement.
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

  /// A key with this very id wins over a key for any id. Among those, a key for this network wins over a key for all
  /// networks. Null if none fits.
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

#pragma once

#include <string>
#include <vector>

#include "keyring/hsm/hsm.hpp"
#include "keyring/sources/key_layouts.hpp"
#include "suci/keys/asn1_key.hpp"
#include "suci/keys/key_set.hpp"

namespace sidf::keyring {

/// Opens the keys that YAML values name or hold. Throws SetupError.
class KeyLoader {
 public:
  /// What to do if a core's file names a key file that is missing, or has a public key that is wrong or in the place of
  /// the private one.
  enum class Flaws : std::uint8_t { refuse, warn };

  KeyLoader(Backend backend, std::vector<std::string>& warnings) : backend_(backend), warnings_(warnings) {}

  /// Loads an entry of a configuration's `keys`.
  void load_entry(const YamlValue& entry);
  /// Returns the loaded key, which is valid until the next call, or null if it was left out with a warning.
  Key* load_core_key(const CoreKey& key, Flaws flaws);

  std::vector<Key> take_keys() { return std::move(keys_); }

 private:
  struct Name {
    KeyName key;
    bool any_id = false;

    std::string id_text() const { return any_id ? "any" : concat(key.id); }
  };

  /// What is known about a key's content besides its scheme.
  struct Hints {
    Passphrase passphrase;
    /// The form in which the core that the key comes from reads it.
    std::optional<KeyForm> core_form;
  };

  std::unique_ptr<PrivateKey> import_key(const Profile& profile, ByteView content, const Hints& hints) const;
  void report(const std::string& flaw, Flaws flaws);
  void add_file(const Name& name, const YamlValue& value, const std::filesystem::path& path, const Hints& hints);
  void add_inline(const Name& name, const YamlValue& value, const Hints& hints);
  template <typename Open>
  void add(const Name& name, const YamlValue& value, const std::string& source, const Open& open);

  Backend backend_;
  std::vector<std::string>& warnings_;
  hsm::KeyOpener hsm_keys_{warnings_};
  std::vector<Key> keys_;
};

/// Finds the key file that a value of a core's file names. A core in a container has paths that do not exist here, so
/// ever shorter tails of the path are tried beside the core's file: `hnet/1.key` and `1.key` for `/etc/hnet/1.key`.
std::optional<std::filesystem::path> find_key_file(const YamlValue& value);

/// Whether `stated` is the key's public key, in any form.
bool is_public_half(const Key& key, std::string_view stated);

/// Whether the first text is a private key of the profile, and the second is its public key, each in any form.
bool is_key_pair(const Profile& profile, std::string_view private_key, std::string_view public_key);

/// Warns if all users can read the file that `key` came from, unless it is a published one.
void warn_if_exposed(const Key& key, const std::filesystem::path& file, std::vector<std::string>& warnings);

}  // namespace sidf::keyring

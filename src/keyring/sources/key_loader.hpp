#pragma once

#include <string>
#include <vector>

#include "keyring/hsm/hsm_key.hpp"
#include "keyring/sources/key_layouts.hpp"
#include "suci/keys/asn1_key.hpp"
#include "suci/keys/key_set.hpp"

namespace sidf::keyring {

/// Opens the keys that YAML values name or hold. Throws SetupError.
class KeyLoader {
 public:
  /// What to do about a core's key file that is missing, or its public key that does not match.
  enum class Flaws : std::uint8_t { refuse, warn };

  KeyLoader(Backend backend, std::vector<std::string>& warnings) : backend_(backend), warnings_(warnings) {}

  /// An entry of `keys`.
  void load_entry(const YamlValue& entry);
  void load_core_key(const CoreKey& key, Flaws flaws);

  std::vector<Key> take_keys() { return std::move(keys_); }

 private:
  struct Name {
    KeyName key;
    bool any_id = false;

    std::string id_text() const { return any_id ? "any" : concat(key.id); }
  };

  void add_core_file(const Name& name, const YamlValue& value, Flaws flaws);
  void add_file(const Name& name, const YamlValue& value, const std::filesystem::path& path,
                const Passphrase& passphrase);
  void add_inline(const Name& name, const YamlValue& value, const Passphrase& passphrase);
  template <typename Open>
  void add(const Name& name, const YamlValue& value, const std::string& source, const Open& open);
  void check_public_key(const YamlValue& stated, Flaws flaws);

  Backend backend_;
  std::vector<std::string>& warnings_;
  hsm::KeyOpener hsm_keys_{warnings_};
  std::vector<Key> keys_;
};

/// Warns if all users can read the file that `key` came from, unless it is a published one.
void warn_if_exposed(const Key& key, const std::filesystem::path& file, std::vector<std::string>& warnings);

}  // namespace sidf::keyring

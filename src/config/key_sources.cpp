#include "config/key_sources.hpp"

#include <cstdlib>

#include "base/file.hpp"
#include "hsm/hsm_key.hpp"
#include "keys/key_import.hpp"
#include "keys/published.hpp"

namespace sidf {
namespace {

std::uint8_t read_key_id(const YamlValue& entry) {
  return static_cast<std::uint8_t>(entry.require("id").number(0, 255));
}

Scheme read_scheme_name(const YamlValue& value) {
  return value.parsed([](const std::string& name) { return profile_named(name).scheme; });
}

Passphrase read_passphrase(const YamlValue& entry) {
  const auto file = entry.find("passphrase_file");
  const auto variable = entry.find("passphrase_env");
  if (file && variable) entry.fail("takes passphrase_file or passphrase_env, not both");
  if (file) return with_context(file->place(), [path = file->path()] { return read_secret_line(path); });
  if (!variable) return std::nullopt;
  const char* value = std::getenv(variable->text().c_str());  // NOLINT(concurrency-mt-unsafe): nothing sets variables
  if (value == nullptr) variable->fail("names an environment variable that is not set");
  const ByteView octets = as_bytes(value);
  return SecretBytes(octets.begin(), octets.end());
}

class KeyLoader {
 public:
  KeyLoader(Backend backend, std::vector<std::string>& warnings) : backend_(backend), warnings_(warnings) {}

  std::vector<Key> take_keys() { return std::move(keys_); }

  void load_entry(const YamlValue& entry) {
    entry.allow_only(
        {"id", "scheme", "scheme_id", "network", "file", "hex", "pkcs11", "passphrase_file", "passphrase_env"});
    KeyName name{read_key_id(entry), read_scheme_name(entry.require("scheme"))};
    if (const auto scheme_id = entry.find("scheme_id"))
      name.scheme_id = static_cast<std::uint8_t>(scheme_id->number(0, 255));
    const auto file = entry.find("file");
    const auto hex = entry.find("hex");
    const auto pkcs11 = entry.find("pkcs11");
    if ((file ? 1 : 0) + (hex ? 1 : 0) + (pkcs11 ? 1 : 0) != 1)
      entry.fail(concat("entry ", name.id, " needs exactly one of file, hex and pkcs11"));
    const Passphrase passphrase = read_passphrase(entry);
    if (passphrase && pkcs11) entry.fail("takes an HSM's PIN from pin-source in the URI, not from a passphrase");
    if (file) add_file(name, *file, passphrase);
    if (hex) add_inline(name, *hex, passphrase);
    if (pkcs11) {
      const std::string uri = pkcs11->text();
      add(name, *pkcs11, "HSM", [&](const Profile& profile) { return hsm::open_key(profile, uri, entry.folder()); });
    }
    if (const auto network = entry.find("network")) {
      keys_.back().network = parse_network_name(network->text());
      if (!keys_.back().network) network->fail("must be a PLMN, such as 001-01, or a realm");
    }
  }

  void load_foreign(const std::filesystem::path& path) {
    const YamlValue root = YamlValue::load(path);
    const auto nested = [&](std::string_view outer, std::string_view inner) {
      const auto section = root.find(outer);
      return section ? section->find(inner) : std::nullopt;
    };
    const std::size_t count_before = keys_.size();
    // Before 2.7, Open5GS had hnet at the top.
    for (const auto& list : {nested("udm", "hnet"), root.find("hnet")}) {
      if (list) load_open5gs(*list);
    }
    if (const auto list = nested("configuration", "SuciProfile")) load_free5gc(*list);
    if (keys_.size() == count_before)
      root.fail("has no keys under udm.hnet (Open5GS) or configuration.SuciProfile (free5GC)");
  }

 private:
  void load_open5gs(const YamlValue& list) {
    for (const YamlValue& entry : list.is_mapping() ? std::vector{list} : list.items()) {
      add_file({read_key_id(entry), read_scheme_name(entry.require("scheme"))}, entry.require("key"), std::nullopt);
    }
  }

  void load_free5gc(const YamlValue& list) {
    std::uint8_t id = 0;
    for (const YamlValue& entry : list.items()) {
      if (++id == 0) entry.fail("has more than 255 keys");
      add_inline({id, read_scheme_name(entry.require("ProtectionScheme"))}, entry.require("PrivateKey"), std::nullopt);
      const auto stated = entry.find("PublicKey");
      if (!stated) continue;
      const Key& key = keys_.back();
      stated->parsed([&](const std::string& text) {
        if (as_text(import_public_key(*key.profile, as_bytes(text))) == as_text(key.private_key->public_key())) return;
        throw SetupError("key ", id, ": the stated public key does not match the private key");
      });
    }
  }

  void add_file(const KeyName& name, const YamlValue& value, const Passphrase& passphrase) {
    const std::filesystem::path path = value.path();
    add(name, value, path.string(),
        [&](const Profile& profile) { return import_private_key(profile, read_file(path), passphrase, backend_); });
    warn_if_exposed(path);
  }

  void add_inline(const KeyName& name, const YamlValue& value, const Passphrase& passphrase) {
    const std::string text = value.text();
    add(name, value, "inline",
        [&](const Profile& profile) { return import_private_key(profile, as_bytes(text), passphrase, backend_); });
    warn_if_exposed(value.file());
  }

  template <typename Open>
  void add(const KeyName& name, const YamlValue& value, const std::string& source, const Open& open) {
    with_context(concat(value.place(), ": key ", name.id, " (", source, ")"), [&] {
      keys_.emplace_back(name, std::nullopt, open(profile_of(name.scheme)), concat(source, ", at ", value.place()));
    });
  }

  void warn_if_exposed(const std::filesystem::path& path) {
    const Key& key = keys_.back();
    if (!others_can_read(path) || is_published_key(key.private_key->public_key())) return;
    warnings_.push_back(
        concat("key ", key.id, ": other users can read ", path.string(), "; restrict it with chmod 600"));
  }

  Backend backend_;
  std::vector<std::string>& warnings_;
  std::vector<Key> keys_;
};

}  // namespace

std::vector<Key> load_keys(const YamlValue& root, Backend backend, std::vector<std::string>& warnings) {
  KeyLoader loader(backend, warnings);
  if (const auto list = root.find("keys")) {
    for (const YamlValue& entry : list->items()) loader.load_entry(entry);
  }
  if (const auto foreign = root.find("keys_from")) loader.load_foreign(foreign->path());
  return loader.take_keys();
}

}  // namespace sidf

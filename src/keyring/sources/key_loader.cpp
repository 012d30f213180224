#include "keyring/sources/key_loader.hpp"

#include <cstdlib>

#include "base/file.hpp"
#include "suci/keys/key_import.hpp"
#include "suci/keys/published.hpp"

namespace sidf::keyring {
namespace {

/// Unset for `any`.
std::optional<std::uint8_t> read_key_id(const YamlValue& value) {
  if (equals_ignoring_case(value.text(), "any")) return std::nullopt;
  const auto id = parse_decimal(value.text(), 255);
  if (!id) value.fail("must be a whole number from 0 to 255, or any");
  return static_cast<std::uint8_t>(*id);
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

bool is_absent(const std::filesystem::path& path) {
  std::error_code unreadable;
  return std::filesystem::status(path, unreadable).type() == std::filesystem::file_type::not_found;
}

bool spells_public_key(const Profile& profile, std::string_view stated, ByteView public_key) {
  try {
    return as_text(import_public_key(profile, as_bytes(stated))) == as_text(public_key);
  } catch (const SetupError&) {
    return false;
  }
}

}  // namespace

void KeyLoader::load_entry(const YamlValue& entry) {
  entry.allow_only(
      {"id", "scheme", "scheme_id", "network", "file", "hex", "pkcs11", "passphrase_file", "passphrase_env"});
  const auto id = read_key_id(entry.require("id"));
  const auto scheme =
      entry.require("scheme").parsed([](const std::string& text) { return profile_named(text).scheme; });
  Name name{{id.value_or(0), scheme}, !id};
  if (const auto scheme_id = entry.find("scheme_id"))
    name.key.scheme_id = static_cast<std::uint8_t>(scheme_id->number(0, 255));
  const auto file = entry.find("file");
  const auto hex = entry.find("hex");
  const auto pkcs11 = entry.find("pkcs11");
  if ((file ? 1 : 0) + (hex ? 1 : 0) + (pkcs11 ? 1 : 0) != 1)
    entry.fail(concat("entry ", name.id_text(), " needs exactly one of file, hex and pkcs11"));
  const Passphrase passphrase = read_passphrase(entry);
  if (passphrase && pkcs11) entry.fail("takes an HSM's PIN from pin-source in the URI, not from a passphrase");
  if (file) add_file(name, *file, file->path(), {passphrase});
  if (hex) add_inline(name, *hex, {passphrase});
  if (pkcs11) {
    const std::string uri = pkcs11->text();
    add(name, *pkcs11, "HSM", [&](const Profile& profile) { return hsm_keys_.open(profile, uri, entry.folder()); });
  }
  if (const auto network = entry.find("network")) {
    keys_.back().network = parse_network_name(network->text());
    if (!keys_.back().network) network->fail("must be a PLMN, such as 001-01, or a realm");
  }
}

Key* KeyLoader::load_core_key(const CoreKey& key, Flaws flaws) {
  const Name name{{key.id.value_or(0), key.scheme}, !key.id};
  const YamlValue& value = key.private_key;
  Hints hints;
  if (is_profile_a_or_b(key.scheme)) hints.core_form = key.core->profile(key.scheme).form;
  const auto about = [&](const YamlValue& field) {
    return concat(field.place(), ": ", field.name(), ": key ", name.id_text(), ": ");
  };
  if (key.core->core == Core::open5gs) {
    const std::filesystem::path named = value.path();
    const auto file = find_key_file(value);
    const std::string absence = concat("key ", name.id_text(), ": ", named.string(), " does not exist");
    if (!file && flaws == Flaws::warn) {
      warnings_.push_back(concat(absence, ", and is left out; put a copy beside ", value.file().string()));
      return nullptr;
    }
    if (file && *file != named) warnings_.push_back(concat(absence, ", so ", file->string(), " is used"));
    add_file(name, value, file.value_or(named), hints);
  } else if (key.public_key && is_key_pair(profile_of(key.scheme), key.public_key->scalar(), value.scalar())) {
    report(about(value) + "the private key and the public key are swapped; exchange their values", flaws);
    add_inline(name, *key.public_key, hints);
  } else {
    add_inline(name, value, hints);
    if (key.public_key && !is_public_half(keys_.back(), key.public_key->scalar()))
      report(about(*key.public_key) + "the stated public key does not match the private key", flaws);
  }
  return &keys_.back();
}

std::unique_ptr<PrivateKey> KeyLoader::import_key(const Profile& profile, ByteView content, const Hints& hints) const {
  try {
    return import_private_key(profile, content, hints.passphrase, backend_);
  } catch (const SetupError&) {
    // A core takes some content that sidf's reader refuses, such as PEM on one line, or a file with two keys.
    const auto taken = hints.core_form ? read_in_form(*hints.core_form, as_text(content)) : std::nullopt;
    if (!taken) throw;
    return import_private_key(profile, *taken, std::nullopt, backend_);
  }
}

void KeyLoader::report(const std::string& flaw, Flaws flaws) {
  if (flaws == Flaws::refuse) throw SetupError(flaw);
  warnings_.push_back(flaw);
}

void KeyLoader::add_file(const Name& name, const YamlValue& value, const std::filesystem::path& path,
                         const Hints& hints) {
  add(name, value, path.string(), [&](const Profile& profile) {
    const SecretBytes content = read_file(path);
    return import_key(profile, find_wrapped_key(path, content).value_or(content), hints);
  });
  keys_.back().file = path.string();
  warn_if_exposed(keys_.back(), path, warnings_);
}

void KeyLoader::add_inline(const Name& name, const YamlValue& value, const Hints& hints) {
  const std::string text = value.text();
  add(name, value, "inline", [&](const Profile& profile) { return import_key(profile, as_bytes(text), hints); });
  warn_if_exposed(keys_.back(), value.file(), warnings_);
}

template <typename Open>
void KeyLoader::add(const Name& name, const YamlValue& value, const std::string& source, const Open& open) {
  with_context(concat(value.place(), ": key ", name.id_text(), " (", source, ")"), [&] {
    keys_.emplace_back(name.key, std::nullopt, open(profile_of(name.key.scheme)),
                       concat(source, ", at ", value.place()));
  });
  keys_.back().any_id = name.any_id;
  keys_.back().file = value.place();
}

std::optional<std::filesystem::path> find_key_file(const YamlValue& value) {
  if (!is_absent(value.path())) return value.path();
  for (std::string_view tail = value.scalar(); !tail.empty();) {
    consume_until(tail, '/');
    std::error_code unreadable;
    if (!tail.starts_with('/') && std::filesystem::is_regular_file(value.folder() / tail, unreadable))
      return value.folder() / tail;
  }
  return std::nullopt;
}

bool is_public_half(const Key& key, std::string_view stated) {
  return spells_public_key(*key.profile, stated, key.private_key->public_key());
}

bool is_key_pair(const Profile& profile, std::string_view private_key, std::string_view public_key) {
  try {
    const auto key = import_private_key(profile, as_bytes(private_key), std::nullopt, Backend::openssl);
    return spells_public_key(profile, public_key, key->public_key());
  } catch (const SetupError&) {
    return false;
  }
}

void warn_if_exposed(const Key& key, const std::filesystem::path& file, std::vector<std::string>& warnings) {
  if (!others_can_read(file) || is_published_key(key.private_key->public_key())) return;
  warnings.push_back(concat(key.any_id ? "" : key.name() + ": ", "other users can read ", file.string(),
                            "; restrict it with chmod 600"));
}

}  // namespace sidf::keyring

#include "keyring/sources/loose_keys.hpp"

#include <algorithm>
#include <functional>

#include "base/file.hpp"
#include "base/text_decoder.hpp"
#include "keyring/sources/key_loader.hpp"
#include "keyring/sources/key_sources.hpp"
#include "suci/keys/key_import.hpp"
#include "suci/keys/published.hpp"

namespace sidf::keyring {
namespace {

/// `Curve25519-1.key` has the words `curve25519` and `1`.
std::vector<std::string> words_of_name(const std::filesystem::path& file) {
  std::vector<std::string> words(1);
  for (const char c : file.stem().string()) {
    if (is_alphanumeric(c)) {
      words.back() += to_lower(c);
    } else {
      words.emplace_back();
    }
  }
  return words;
}

std::optional<std::uint8_t> id_in_name(const std::filesystem::path& file) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(file, unreadable)) return std::nullopt;  // such as /dev/fd/63
  const auto id = parse_decimal(words_of_name(file).back(), 255);
  return id ? std::optional(static_cast<std::uint8_t>(*id)) : std::nullopt;
}

/// Decides whose error explains a file that holds neither a key nor a layout.
bool looks_like_settings(ByteView content) {
  const SecretBytes decoded = decode_text(content);
  const std::string_view text = as_text(decoded);
  const auto has = [text](std::string_view part) { return text.find(part) != std::string_view::npos; };
  return is_utf8(text) && !looks_like_key(text) && (has(": ") || has(":\n") || has("\":"));
}

std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    // A link that leads nowhere is kept, to be reported.
    std::error_code broken;
    const bool is_file = entry.is_regular_file(broken) || broken;
    if (is_file && !entry.path().filename().string().starts_with('.')) files.push_back(entry.path());
  }
  if (error) throw SetupError(folder.string(), ": cannot be read: ", error.message());
  std::sort(files.begin(), files.end());
  return files;
}

class LooseKeys {
 public:
  LooseKeys(Backend backend, std::vector<std::string>& warnings) : backend_(backend), warnings_(warnings) {}

  void add_folder(const std::filesystem::path& folder) {
    bool any_added = false;
    for (const std::filesystem::path& file : files_in(folder)) {
      try {
        add_file(file);
        any_added = true;
      } catch (const SetupError& error) {
        warnings_.push_back(concat("left out ", error.what()));
      }
    }
    if (!any_added) throw SetupError(folder.string(), ": this folder holds no key file");
  }

  /// Reads once, since it may be a pipe.
  void add_file(const std::filesystem::path& file) {
    add_content(file, with_context(file.string(), [&] { return read_file(file); }));
  }

  void add_content(const std::filesystem::path& file, ByteView content) {
    // A ConfigMap may hold a TLS key in PEM, so the layouts come first.
    if (!holds_core_keys(file, content)) {
      const auto wrapped = find_wrapped_key(file, content);
      try {
        return add_key(file, wrapped ? ByteView(*wrapped) : content);
      } catch (const SetupError&) {
        if (wrapped || !looks_like_settings(content)) throw;
      }
    }
    add_core_keys(file, content);
  }

  std::vector<Key> take_keys() {
    while (const auto half = find_public_half(keys_)) {
      const std::string origin = half->mistaken->origin;
      warnings_.push_back(concat("left out ", origin, ": this is the public key of ", half->owner->name()));
      std::erase_if(keys_, [&](const Key& key) { return key.origin == origin; });
    }
    return std::move(keys_);
  }

 private:
  void add_key(const std::filesystem::path& file, ByteView content) {
    std::vector<Key> readings;
    std::string failure;
    for (const Profile& profile : all_profiles()) {
      try {
        readings.emplace_back(KeyName{0, profile.scheme}, std::nullopt,
                              import_private_key(profile, content, std::nullopt, backend_), file.string());
        readings.back().any_id = true;
        readings.back().id_in_name = id_in_name(file);
      } catch (const SetupError& error) {
        // The scheme that the key is meant for has more to say than the others.
        if (failure.empty() || failure.starts_with("wrong curve")) failure = error.what();
      }
    }
    if (readings.empty()) throw SetupError(file.string(), ": ", failure);
    const auto published = [](const Key& key) { return is_published_key(key.private_key->public_key()); };
    if (std::any_of(readings.begin(), readings.end(), published)) std::erase_if(readings, std::not_fn(published));
    warn_if_exposed(readings[0], file, warnings_);
    add_new(std::move(readings));
  }

  void add_core_keys(const std::filesystem::path& file, ByteView content) {
    const auto documents = YamlValue::load_all(file, content);
    const auto found = find_core_keys(documents, warnings_);
    if (found.empty() && documents.size() == 1 && (documents[0].find("keys") || documents[0].find("keys_from")))
      throw SetupError(file.string(), ": seems to be a configuration of sidf; give it with -c");
    if (found.empty()) throw no_core_keys(file);
    KeyLoader loader(backend_, warnings_);
    for (const CoreKey& key : found) loader.load_core_key(key, KeyLoader::Flaws::warn);
    add_new(loader.take_keys());
  }

  void add_new(std::vector<Key> keys) {
    for (Key& key : keys) {
      const auto is_same = [&](const Key& other) {
        return other.id_text() == key.id_text() && other.id_in_name == key.id_in_name &&
               other.scheme_id == key.scheme_id &&
               as_text(other.private_key->public_key()) == as_text(key.private_key->public_key());
      };
      if (std::none_of(keys_.begin(), keys_.end(), is_same)) keys_.push_back(std::move(key));
    }
  }

  Backend backend_;
  std::vector<std::string>& warnings_;
  std::vector<Key> keys_;
};

}  // namespace

std::shared_ptr<const KeySet> load_loose_keys(std::span<const std::filesystem::path> paths, Backend backend,
                                              std::vector<std::string>& warnings) {
  LooseKeys keys(backend, warnings);
  for (const std::filesystem::path& path : paths) {
    std::error_code unreadable;
    if (std::filesystem::is_directory(path, unreadable)) {
      keys.add_folder(path);
    } else {
      keys.add_file(path);
    }
  }
  return std::make_shared<const KeySet>(keys.take_keys(), std::vector<ServedNetwork>(), RefusedInput(),
                                        Rivals::allowed);
}

bool holds_loose_keys(const std::filesystem::path& file, ByteView content) {
  try {
    std::vector<std::string> unheard;
    LooseKeys(Backend::openssl, unheard).add_content(file, content);
    return true;
  } catch (const SetupError&) {
    return false;
  }
}

std::optional<Scheme> scheme_in_name(const std::filesystem::path& file) {
  for (const std::string& word : words_of_name(file)) {
    if (word == "a" || word == "profilea" || word.ends_with("25519")) return Scheme::profile_a;
    if (word == "b" || word == "profileb" || word == "p256" || word == "secp256r1" || word == "prime256v1")
      return Scheme::profile_b;
  }
  return std::nullopt;
}

}  // namespace sidf::keyring

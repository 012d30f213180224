#include "keyring/sources/loose_keys.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "base/file.hpp"
#include "keyring/sources/key_loader.hpp"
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

/// The number that ends a name, as 3 in `curve25519-3.key`.
std::optional<std::uint8_t> id_in_name(const std::filesystem::path& name) {
  const auto id = parse_decimal(words_of_name(name).back(), 255);
  return id ? std::optional(static_cast<std::uint8_t>(*id)) : std::nullopt;
}

/// The number in the name of a pipe, such as `/dev/fd/63`, is no key id.
std::optional<std::uint8_t> id_in_file_name(const std::filesystem::path& file) {
  std::error_code unreadable;
  return std::filesystem::is_regular_file(file, unreadable) ? id_in_name(file) : std::nullopt;
}

/// Cuts PEM text after each private key.
std::vector<std::string_view> private_pem_blocks(std::string_view text) {
  constexpr std::string_view last_words = "PRIVATE KEY-----";
  std::vector<std::string_view> blocks;
  for (std::size_t end = 0; (end = text.find(last_words, text.find("-----END "))) != std::string_view::npos;) {
    blocks.push_back(text.substr(0, end + last_words.size()));
    text.remove_prefix(end + last_words.size());
  }
  return blocks;
}

/// The YAML documents of a file, or none if it is something else.
std::vector<YamlValue> documents_if_yaml(const std::filesystem::path& file, ByteView content, const PathMap& paths) {
  try {
    return YamlValue::load_all(file, content, paths);
  } catch (const SetupError&) {
    return {};
  }
}

std::string objection_to(const KeyVerdict& verdict) {
  std::vector<std::string> sentences;
  sentences.reserve(verdict.flaws.size());
  for (const Flaw& flaw : verdict.flaws) sentences.push_back(concat(flaw.cause, ". To mend that, ", flaw.remedy));
  return join(sentences, ". Also, ");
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

class LooseKeyLoader {
 public:
  LooseKeyLoader(const PathMap& paths, CoreKeys wanted, Backend backend, std::vector<std::string>& warnings)
      : paths_(paths), wanted_(wanted), backend_(backend), warnings_(warnings) {}

  void add_folder(const std::filesystem::path& folder) {
    bool any_added = false;
    for (const std::filesystem::path& file : files_in(folder))
      any_added = add_or_leave_out(file.string(), [&] { add_file(file); }) || any_added;
    if (!any_added) throw SetupError(folder.string(), ": this folder holds no key file");
  }

  /// Reads the file only once, since it may be a pipe.
  void add_file(const std::filesystem::path& file) {
    add_content(file, with_context(file.string(), [&] { return read_file(file); }));
  }

  KeyEvidence add_content(const std::filesystem::path& file, ByteView content) {
    const auto documents = documents_if_yaml(file, content, paths_);
    // A ConfigMap may hold a TLS key in PEM beside the core's file, so a core's fields are looked for first.
    if (has_core_keys(documents)) {
      add_core_keys(file, documents);
    } else if (const auto wrapped = find_wrapped_key(file, content)) {
      add_key_file(file.string(), file, *wrapped, id_in_file_name(file));
    } else if (const auto embedded = find_embedded_keys(documents); !embedded.empty()) {
      add_embedded_keys(file, embedded);
    } else {
      try {
        add_key_file(file.string(), file, content, id_in_file_name(file));
        return declares_a_key(content) ? KeyEvidence::declared : KeyEvidence::size_only;
      } catch (const NotAKey&) {
        // This finds no keys either, but its error says why: broken YAML, a template, or no field that holds keys.
        add_core_keys(file, load_core_file(file, content, paths_));
      }
    }
    return KeyEvidence::declared;
  }

  LooseKeys finish() {
    // A key file serves any id, so beside a core's file it would make a UE with a wrong id seem to fit.
    if (!verdicts_.empty() && std::erase_if(keys_, [](const Key& key) { return key.any_id; }) != 0)
      warnings_.emplace_back("only the keys in the core's file are judged, and the other key files are left out");
    while (const auto half = find_public_half(keys_)) {
      const std::string origin = half->mistaken->origin;
      warnings_.push_back(concat("left out ", origin, ": this is the public key of ", half->owner->name()));
      std::erase_if(keys_, [&](const Key& key) { return key.origin == origin; });
    }
    std::vector<ServedNetwork> networks;
    for (const CoreVerdict& verdict : verdicts_)
      networks.insert(networks.end(), verdict.networks.begin(), verdict.networks.end());
    return {std::make_shared<const KeySet>(std::move(keys_), std::move(networks), RefusedInput(), Rivals::allowed),
            std::move(verdicts_)};
  }

 private:
  /// Turns a failure of `add` into a warning, and says whether it succeeded.
  template <typename Add>
  bool add_or_leave_out(const std::string& place, const Add& add) {
    try {
      add();
      return true;
    } catch (const NotAKey&) {
      // A folder of keys often has a README, for which the advice in that error would be out of place.
      warnings_.push_back(concat("left out ", place, ": it holds no key that sidf can read"));
    } catch (const SetupError& error) {
      warnings_.push_back(concat("left out ", error.what()));
    }
    return false;
  }

  void add_embedded_keys(const std::filesystem::path& file, const std::vector<EmbeddedKey>& keys) {
    bool any_added = false;
    for (const EmbeddedKey& key : keys)
      any_added = add_or_leave_out(key.place, [&] { add_key_file(key.place, file, key.pem, id_in_name(key.name)); }) ||
                  any_added;
    if (!any_added) throw SetupError(file.string(), ": holds no key that sidf can use");
  }

  /// `place` names the content in messages, and `file` is where it is stored.
  void add_key_file(const std::string& place, const std::filesystem::path& file, ByteView content,
                    std::optional<std::uint8_t> id) {
    try {
      add_key(place, file, content, id);
    } catch (const SetupError&) {
      // Several PEM blocks that are not the two parts of a hybrid key are each a key of their own.
      const auto blocks = private_pem_blocks(as_text(content));
      if (blocks.size() < 2) throw;
      for (std::size_t i = 0; i < blocks.size(); ++i)
        add_key(concat(place, " (key ", i + 1, ")"), file, as_bytes(blocks[i]), std::nullopt);
    }
  }

  /// Adds the key once for each scheme that it fits. 32 bare octets fit both Profile A and B.
  void add_key(const std::string& place, const std::filesystem::path& file, ByteView content,
               std::optional<std::uint8_t> id) {
    std::vector<Key> readings;
    // The first error that is not WrongAlgorithm comes from the scheme that the key is meant for, and says the most.
    std::string failure;
    for (const Profile& profile : all_profiles()) {
      try {
        readings.emplace_back(KeyName{0, profile.scheme}, std::nullopt,
                              import_private_key(profile, content, std::nullopt, backend_), place);
        readings.back().any_id = true;
        readings.back().id_in_name = id;
      } catch (const NotAKey& error) {
        throw NotAKey(place, ": ", error.what());
      } catch (const WrongAlgorithm&) {
        continue;
      } catch (const SetupError& error) {
        if (failure.empty()) failure = error.what();
      }
    }
    if (readings.empty()) throw SetupError(place, ": ", failure.empty() ? "holds keys of several schemes" : failure);
    // If one reading is a published key, that is the scheme that the octets are meant for.
    const auto published = [](const Key& key) { return is_published_key(key.private_key->public_key()); };
    if (std::any_of(readings.begin(), readings.end(), published)) std::erase_if(readings, std::not_fn(published));
    warn_if_exposed(readings[0], file, warnings_);
    for (Key& key : readings) add_unless_known(std::move(key));
  }

  void add_core_keys(const std::filesystem::path& file, const std::vector<YamlValue>& documents) {
    // Where add_readable_keys follows, it gives warnings of its own about the same things.
    std::vector<std::string> ignored_warnings;
    const bool usable_only = wanted_ == CoreKeys::usable;
    const auto entries = find_core_entries(documents, warnings_);
    CoreVerdict verdict = judge_core_entries(entries, documents, backend_, usable_only ? warnings_ : ignored_warnings);
    if (verdict.keys.empty() && documents.size() == 1 && (documents[0].find("keys") || documents[0].find("keys_from")))
      throw SetupError(file.string(), ": seems to be a configuration of sidf; give it with -c");
    if (verdict.keys.empty()) throw no_core_keys(file);
    if (!usable_only) return add_readable_keys(verdict);
    for (KeyVerdict& each : verdict.keys) {
      if (each.flaws.empty()) add_unless_known(std::exchange(each.key, std::nullopt).value());
    }
    verdicts_.push_back(std::move(verdict));
  }

  /// A broken entry is left out with a warning, so that the SUCIs of the others still open. If no other entry gives a
  /// key, its error is thrown.
  void add_readable_keys(const CoreVerdict& verdict) {
    KeyLoader loader(backend_, warnings_);
    std::vector<std::string> failures;
    for (const KeyVerdict& each : verdict.keys) {
      const CoreRules& core = *each.entry.core;
      try {
        const auto stated = read_core_key(each.entry);
        if (Key* key = stated ? loader.load_core_key(*stated, KeyLoader::Flaws::warn) : nullptr)
          key->in_core = KeyInCore{core.name, each.entry.id().value(), objection_to(each), core.needs_usual_msin};
      } catch (const SetupError& error) {
        failures.emplace_back(error.what());
      }
    }
    std::vector<Key> keys = loader.take_keys();
    if (keys.empty() && !failures.empty()) throw SetupError(failures[0]);
    for (const std::string& failure : failures) warnings_.push_back("left out " + failure);
    for (Key& key : keys) add_unless_known(std::move(key));
  }

  /// One key often arrives twice, as from a core's file and from its copy in the same folder.
  void add_unless_known(Key key) {
    const auto known = std::find_if(keys_.begin(), keys_.end(), [&](const Key& other) {
      return other.id_text() == key.id_text() && other.id_in_name == key.id_in_name &&
             other.scheme_id == key.scheme_id &&
             as_text(other.private_key->public_key()) == as_text(key.private_key->public_key());
    });
    if (known == keys_.end()) {
      keys_.push_back(std::move(key));
    } else if (key.in_core && key.in_core->objection.empty()) {
      known->in_core = key.in_core;  // The core can use this copy, whatever is wrong with the other.
    }
  }

  const PathMap& paths_;
  CoreKeys wanted_;
  Backend backend_;
  std::vector<std::string>& warnings_;
  std::vector<Key> keys_;
  std::vector<CoreVerdict> verdicts_;
};

}  // namespace

LooseKeys load_loose_keys(std::span<const std::filesystem::path> files, const PathMap& paths, CoreKeys wanted,
                          Backend backend, std::vector<std::string>& warnings) {
  LooseKeyLoader loader(paths, wanted, backend, warnings);
  for (const std::filesystem::path& path : files) {
    std::error_code unreadable;
    if (std::filesystem::is_directory(path, unreadable)) {
      loader.add_folder(path);
    } else {
      loader.add_file(path);
    }
  }
  return loader.finish();
}

KeyEvidence examine_key_file(const std::filesystem::path& file, ByteView content, const PathMap& paths) {
  std::vector<std::string> ignored_warnings;
  return LooseKeyLoader(paths, CoreKeys::all, Backend::openssl, ignored_warnings).add_content(file, content);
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

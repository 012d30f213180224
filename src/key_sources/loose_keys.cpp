#include "key_sources/loose_keys.hpp"

#include <algorithm>
#include <functional>

#include "key_sources/key_loader.hpp"
#include "keys/key_import.hpp"
#include "keys/published.hpp"

namespace sidf {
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

std::optional<Scheme> scheme_in_name(const std::filesystem::path& file) {
  for (const std::string& word : words_of_name(file)) {
    if (word == "a" || word == "profilea" || word.ends_with("25519")) return Scheme::profile_a;
    if (word == "b" || word == "profileb" || word == "p256" || word == "secp256r1" || word == "prime256v1")
      return Scheme::profile_b;
  }
  return std::nullopt;
}

}  // namespace

void LooseKeys::add_key_file(const std::filesystem::path& file, ByteView content) {
  std::vector<Key> readings;
  std::string failure;
  for (const Profile& profile : all_profiles()) {
    try {
      readings.emplace_back(KeyName{0, profile.scheme}, std::nullopt,
                            import_private_key(profile, content, std::nullopt, backend_), file.string());
      readings.back().any_id = true;
    } catch (const SetupError& error) {
      // The scheme that the key is meant for has more to say than the others.
      if (failure.empty() || failure.starts_with("wrong curve")) failure = error.what();
    }
  }
  if (readings.empty()) throw SetupError(file.string(), ": ", failure);
  const auto published = [](const Key& key) { return is_published_key(key.private_key->public_key()); };
  if (std::any_of(readings.begin(), readings.end(), published)) std::erase_if(readings, std::not_fn(published));
  warn_if_exposed(readings[0], file, warnings_);
  for (Key& key : readings) add_once(std::move(key), file);
}

void LooseKeys::add(std::vector<Key> keys) {
  for (Key& key : keys) add_once(std::move(key), {});
}

void LooseKeys::add_once(Key key, const std::filesystem::path& file) {
  const bool known = std::any_of(candidates_.begin(), candidates_.end(), [&](const Candidate& other) {
    return other.key.id_text() == key.id_text() && other.key.scheme_id == key.scheme_id &&
           as_text(other.key.private_key->public_key()) == as_text(key.private_key->public_key());
  });
  if (!known) candidates_.push_back({std::move(key), file});
}

bool LooseKeys::fits_two_schemes(const Candidate& candidate) const {
  return !candidate.file.empty() && std::any_of(candidates_.begin(), candidates_.end(), [&](const Candidate& other) {
    return &other != &candidate && other.file == candidate.file;
  });
}

const LooseKeys::Candidate* LooseKeys::rival_of(const Candidate& candidate) const {
  const auto rival = std::find_if(candidates_.begin(), candidates_.end(), [&](const Candidate& other) {
    return &other != &candidate && other.key.any_id && candidate.key.any_id &&
           other.key.scheme_id == candidate.key.scheme_id;
  });
  return rival == candidates_.end() ? nullptr : &*rival;
}

/// 32 bare octets are read as A and as B. This drops readings that are in another key's way, but never a file's last.
template <typename Test>
void LooseKeys::drop_readings(const Test& unlikely) {
  for (auto each = candidates_.begin(); each != candidates_.end();) {
    const Candidate* rival = rival_of(*each);
    each = rival && fits_two_schemes(*each) && unlikely(*each, *rival) ? candidates_.erase(each) : each + 1;
  }
}

void LooseKeys::take_ids_from_names() {
  std::vector<Candidate*> contested;
  for (Candidate& candidate : candidates_) {
    if (rival_of(candidate) != nullptr) contested.push_back(&candidate);
  }
  for (Candidate* candidate : contested) {
    const auto id = parse_decimal(words_of_name(candidate->file).back(), 255);
    if (!id) continue;
    candidate->key.id = static_cast<std::uint8_t>(*id);
    candidate->key.any_id = false;
    warnings_.push_back(concat(candidate->file.string(), " serves id ", *id, " of scheme ",
                               candidate->key.profile->name,
                               ", going by its name, since that scheme has several keys"));
  }
}

std::vector<Key> LooseKeys::combine() {
  drop_readings([](const Candidate& reading, const Candidate&) {
    const auto named = scheme_in_name(reading.file);
    return named && *named != reading.key.profile->scheme;
  });
  take_ids_from_names();
  drop_readings([this](const Candidate&, const Candidate& rival) { return !fits_two_schemes(rival); });
  for (const Candidate& candidate : candidates_) {
    if (const Candidate* rival = rival_of(candidate)) {
      throw SetupError(candidate.key.origin, " and ", rival->key.origin, " would both serve every id of scheme ",
                       candidate.key.profile->name,
                       "; give one at a time, or end each key file's name in its id, as in home-1.key");
    }
  }
  std::vector<Key> keys;
  keys.reserve(candidates_.size());
  for (Candidate& candidate : candidates_) keys.push_back(std::move(candidate.key));
  return keys;
}

}  // namespace sidf

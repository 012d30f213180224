// The functions of include/sidf/sidf.hpp.
#include <sidf/sidf.hpp>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "suci/core/deconcealment.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/supi.hpp"
#include "suci/keys/key_import.hpp"
#include "suci/scheme/envelope.hpp"

namespace sidf {

KeyStore::KeyStore(std::shared_ptr<const KeySet> keys) : keys_(std::move(keys)) {}

Result<KeyStore> KeyStore::load(std::span<const KeyFile> keys, std::vector<ServedNetwork> served) {
  try {
    std::vector<Key> loaded;
    for (const KeyFile& file : keys) {
      const std::string path = file.path.string();
      with_context(concat("key ", file.name.id, " (", path, ")"), [&] {
        auto key = import_private_key(profile_of(file.name.scheme), read_file(path), std::nullopt, fastest_backend());
        loaded.emplace_back(file.name, file.network, std::move(key), path);
      });
    }
    return KeyStore(std::make_shared<const KeySet>(std::move(loaded), std::move(served)));
  } catch (const SetupError& error) {
    return Error{Cause::invalid_key, error.what()};
  }
}

Result<std::string> KeyStore::deconceal(std::string_view suci) const {
  return std::move(deconceal(std::span(&suci, 1)).front());
}

std::vector<Result<std::string>> KeyStore::deconceal(std::span<const std::string_view> sucis) const {
  std::vector<Result<std::string>> results;
  results.reserve(sucis.size());
  std::vector<Deconcealment> items(std::min(sucis.size(), max_batch));
  while (!sucis.empty()) {
    const std::span<Deconcealment> batch = std::span(items).first(std::min(sucis.size(), items.size()));
    deconceal_all(*keys_, sucis.first(batch.size()), batch);
    for (const Deconcealment& item : batch) {
      if (item.fault) {
        results.emplace_back(Error{item.fault->cause, describe_fault(item)});
      } else {
        results.emplace_back(item.supi);
      }
    }
    sucis = sucis.subspan(batch.size());
  }
  return results;
}

Result<Suci> conceal(std::string_view supi, const ConcealOptions& options) {
  Suci suci;
  if (auto fault = read_supi(supi, options.mnc_digits, suci)) return fault->to_error();
  if (auto fault = read_routing_indicator(options.routing_indicator, suci)) return fault->to_error();
  if (!options.key) return suci;
  if (suci.output.empty()) return invalid("an anonymous SUPI takes the null scheme only").to_error();
  try {
    const Profile& profile = profile_of(options.key->name.scheme);
    if (auto fault = read_scheme(scheme_id_of(options.key->name), suci)) return fault->to_error();
    suci.key_id = options.key->name.id;
    suci.output = seal_envelope(profile, profile.kem().import_public_key(options.key->octets), suci.output);
    return suci;
  } catch (const SetupError& error) {
    return Error{Cause::invalid_key, error.what()};
  }
}

}  // namespace sidf

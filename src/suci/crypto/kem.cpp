#include "suci/crypto/kem.hpp"

#include <openssl/err.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <typeinfo>

#include "base/errors.hpp"
#include "suci/crypto/mlkem/mlkem_kem.hpp"
#include "suci/crypto/multi_buffer.hpp"
#include "suci/crypto/openssl.hpp"
#include "suci/crypto/x25519/lib25519.hpp"

namespace sidf {
namespace {

std::atomic<std::uint64_t> disagreements_so_far{0};

bool openssl_has_agreement(const char* name) {
  const Handle<EVP_KEYEXCH, EVP_KEYEXCH_free> agreement(EVP_KEYEXCH_fetch(nullptr, name, nullptr));
  ERR_clear_error();
  return agreement != nullptr;
}

}  // namespace

std::string_view backend_name(Backend backend) {
  constexpr std::array<std::string_view, 3> names = {"openssl", "lib25519", "crypto_mb"};
  return fips_mode() ? "fips" : names[static_cast<std::size_t>(std::min(backend, fastest_backend()))];
}

void note_backend_disagreement() { ++disagreements_so_far; }

std::uint64_t backend_disagreements() { return disagreements_so_far.load(std::memory_order_relaxed); }

Backend fastest_backend() {
  if (multi_buffer_usable()) return Backend::crypto_mb;
  return built_with_lib25519() ? Backend::lib25519 : Backend::openssl;
}

std::string_view algorithm_name(KeyAlgorithm algorithm) {
  constexpr std::array<std::string_view, 3> names = {"X25519", "P-256", "ML-KEM-768"};
  return names[static_cast<std::size_t>(algorithm)];
}

bool is_usable(KeyAlgorithm algorithm) {
  if (!fips_mode()) return true;
  static const std::array in_provider = {openssl_has_agreement("X25519"), openssl_has_agreement("ECDH"),
                                         openssl_has_mlkem()};
  return in_provider[static_cast<std::size_t>(algorithm)];
}

void require_usable(KeyAlgorithm algorithm) {
  if (is_usable(algorithm)) return;
  if (!is_usable(KeyAlgorithm::p256))
    throw SetupError("OpenSSL is in FIPS mode, but its FIPS provider is not loaded; see `openssl list -providers`");
  throw SetupError("OpenSSL is in FIPS mode, which has no ", algorithm_name(algorithm), "; use a key of scheme B");
}

void decapsulate_all(std::span<Decapsulation> items) {
  std::array<Decapsulation*, max_batch> storage{};
  std::span<Decapsulation*> waiting = std::span(storage).first(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) waiting[i] = &items[i];
  // Each round takes all items whose keys are of one class.
  while (!waiting.empty()) {
    const PrivateKey& first = *waiting.front()->key;
    const auto others = std::partition(waiting.begin(), waiting.end(), [&](const Decapsulation* item) {
      return item->key == &first || typeid(*item->key) == typeid(first);
    });
    first.decapsulate({waiting.begin(), others});
    waiting = {others, waiting.end()};
  }
}

std::size_t Kem::private_size() const {
  std::size_t size = 0;
  for (const KeyAlgorithm part : parts()) size += private_key_size(part);
  return size;
}

SecretBytes Kem::generate_private_key() const {
  for (const KeyAlgorithm part : parts()) require_usable(part);
  return random_secret(private_size());
}

Encapsulated Kem::agree_ephemerally(ByteView public_key) const {
  const auto ephemeral = import_private_key(generate_private_key(), Backend::openssl);
  const ByteView encapsulation = ephemeral->public_key();
  Encapsulated result{{encapsulation.begin(), encapsulation.end()}, SecretBytes(secret_size())};
  Decapsulation agreement{ephemeral.get(), public_key, result.secret};
  decapsulate_all({&agreement, 1});
  if (agreement.status != KemStatus::ok) throw SetupError("the public key is a point of small order");
  return result;
}

}  // namespace sidf

#include "crypto/kem.hpp"

#include <algorithm>
#include <array>
#include <typeinfo>

#include "base/errors.hpp"
#include "crypto/multi_buffer.hpp"
#include "crypto/openssl.hpp"
#include "crypto/x25519/lib25519.hpp"

namespace sidf {

std::string_view backend_name(Backend backend) {
  constexpr std::array<std::string_view, 3> names = {"openssl", "lib25519", "crypto_mb"};
  return names[static_cast<std::size_t>(backend)];
}

Backend fastest_backend() {
  if (multi_buffer_usable()) return Backend::crypto_mb;
  return built_with_lib25519() ? Backend::lib25519 : Backend::openssl;
}

std::string_view algorithm_name(KeyAlgorithm algorithm) {
  constexpr std::array<std::string_view, 3> names = {"X25519", "P-256", "ML-KEM-768"};
  return names[static_cast<std::size_t>(algorithm)];
}

void decapsulate_all(std::span<Decapsulation> items) {
  std::array<Decapsulation*, max_batch> storage{};
  std::span<Decapsulation*> waiting = std::span(storage).first(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) waiting[i] = &items[i];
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

SecretBytes Kem::generate_private_key() const { return random_secret(private_size()); }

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

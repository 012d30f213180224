#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "base/bytes.hpp"
#include "base/secret.hpp"

namespace sidf {

/// Each leaves to those before it what it cannot do, or would do more slowly. In FIPS mode, keys use OpenSSL's provider
/// alone, whichever is asked for.
enum class Backend : std::uint8_t { openssl, lib25519, crypto_mb };

/// Of what serves when `backend` is asked for: in FIPS mode, "fips".
std::string_view backend_name(Backend backend);

/// crypto_mb if this build has it and the CPU has AVX-512 IFMA, else lib25519 if this build has it, else OpenSSL.
Backend fastest_backend();

/// The kinds of private key that a KEM's key is made of.
enum class KeyAlgorithm : std::uint8_t { x25519, p256, mlkem768 };

std::string_view algorithm_name(KeyAlgorithm algorithm);

/// False only in FIPS mode, for what the provider lacks.
bool is_usable(KeyAlgorithm algorithm);
/// Throws SetupError.
void require_usable(KeyAlgorithm algorithm);

/// The size of the raw private key; for ML-KEM, of the seed.
constexpr std::size_t private_key_size(KeyAlgorithm algorithm) { return algorithm == KeyAlgorithm::mlkem768 ? 64 : 32; }

constexpr std::size_t vector_lanes = 8;
constexpr std::size_t max_batch = 64;
constexpr std::size_t max_secret_size = 64;

enum class KemStatus : std::uint8_t { ok, bad_point, zero_secret, unavailable };

class PrivateKey;

struct Decapsulation {
  const PrivateKey* key = nullptr;
  ByteView encapsulation;  ///< Of the size that the KEM gives.
  MutableBytes secret;
  KemStatus status = KemStatus::unavailable;
};

using DecapsulationBatch = std::span<Decapsulation* const>;

/// Safe to use from many threads.
class PrivateKey {
 public:
  explicit PrivateKey(Bytes public_key) : public_key_(std::move(public_key)) {}
  PrivateKey(const PrivateKey&) = delete;
  PrivateKey& operator=(const PrivateKey&) = delete;
  virtual ~PrivateKey() = default;

  ByteView public_key() const { return public_key_; }

  /// Whether decapsulating waits for a device, and so must stay off the I/O threads.
  virtual bool blocks() const { return false; }

  /// False while its device is lost or hangs. It never waits, and turns true again with no request to prompt it.
  virtual bool available() const { return true; }

  /// Sets the secret and status of at most max_batch items. Their keys may differ, so that one vector
  /// serves many keys, but all are of this object's class.
  virtual void decapsulate(DecapsulationBatch batch) const = 0;

 private:
  Bytes public_key_;
};

/// Decapsulates at most max_batch items with keys of any classes.
void decapsulate_all(std::span<Decapsulation> items);

struct Encapsulated {
  Bytes encapsulation;
  SecretBytes secret;
};

/// A key encapsulation mechanism. The methods that take a key throw SetupError if it is none.
class Kem {
 public:
  virtual ~Kem() = default;

  /// A raw private key is the raw keys of these algorithms, one after the other.
  virtual std::span<const KeyAlgorithm> parts() const = 0;
  std::size_t private_size() const;
  std::size_t secret_size() const { return 32 * parts().size(); }

  /// The size of the encapsulation that `output` starts with. It may exceed the output's size.
  virtual std::size_t encapsulation_size(ByteView output) const = 0;

  /// Appends the one encoding of an encapsulation that goes into the key derivation.
  virtual void append_canonical(ByteView encapsulation, Bytes& out) const { append(out, encapsulation); }

  /// Checks a public key, and gives it as PrivateKey::public_key would.
  virtual Bytes import_public_key(ByteView encoded) const = 0;
  virtual std::unique_ptr<PrivateKey> import_private_key(ByteView raw, Backend backend) const = 0;
  virtual SecretBytes generate_private_key() const;

  /// Takes a key from import_public_key.
  virtual Encapsulated encapsulate(ByteView public_key) const = 0;

 protected:
  /// Encapsulation by key agreement: the encapsulation is an ephemeral public key.
  Encapsulated agree_ephemerally(ByteView public_key) const;
};

const Kem& x25519_kem();
const Kem& p256_kem();
const Kem& mlkem768_kem();
const Kem& mlkem768_x25519_kem();

}  // namespace sidf

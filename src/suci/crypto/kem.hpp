#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "base/bytes.hpp"
#include "base/secret.hpp"

// The first step of every protection scheme: the UE and the home network arrive at a shared secret. A key agreement
// (X25519, P-256) and ML-KEM are both treated as a key encapsulation mechanism (KEM). The UE sends an "encapsulation",
// which for a key agreement is its ephemeral public key, and the private key "decapsulates" it into the secret.
namespace sidf {

/// The library that makes the key agreements, from the slowest to the fastest. A back end leaves to the slower ones
/// what it cannot do: lib25519, for example, leaves P-256 to OpenSSL. In FIPS mode, OpenSSL's FIPS provider does
/// everything, whichever back end is asked for.
enum class Backend : std::uint8_t { openssl, lib25519, crypto_mb };

/// The fastest back end that this build and this CPU have. After a disagreement (see below) it is never crypto_mb.
Backend fastest_backend();

/// The name of the back end that now serves the keys that were loaded for `backend`. In FIPS mode it is "fips".
std::string_view backend_name(Backend backend);

/// crypto_mb miscalculates X25519 for a few contrived points. A disagreement is a SUCI that failed with crypto_mb's
/// secret and then opened with another library's. From the first one on, no key in this process uses crypto_mb.
void note_backend_disagreement();
std::uint64_t backend_disagreements();

/// The kinds of private key that a KEM's key is made of.
enum class KeyAlgorithm : std::uint8_t { x25519, p256, mlkem768 };

std::string_view algorithm_name(KeyAlgorithm algorithm);

/// Outside FIPS mode every algorithm is usable. In FIPS mode, only those that the provider has are.
bool is_usable(KeyAlgorithm algorithm);
/// Throws SetupError unless the algorithm is usable.
void require_usable(KeyAlgorithm algorithm);

/// The size of the raw private key; for ML-KEM, of the seed.
constexpr std::size_t private_key_size(KeyAlgorithm algorithm) { return algorithm == KeyAlgorithm::mlkem768 ? 64 : 32; }

/// How many key agreements crypto_mb makes at once.
constexpr std::size_t vector_lanes = 8;
/// The most SUCIs that are opened in one call, so that their buffers fit on the stack.
constexpr std::size_t max_batch = 64;
constexpr std::size_t max_secret_size = 64;

enum class KemStatus : std::uint8_t {
  ok,
  bad_point,    ///< The ephemeral key is no point of the curve.
  zero_secret,  ///< The ephemeral key has small order, so anyone would know the secret.
  unavailable,  ///< The key cannot be used now, which says nothing about the SUCI.
};

class PrivateKey;
class RemoteKey;

/// One secret to compute.
struct Decapsulation {
  const PrivateKey* key = nullptr;
  ByteView encapsulation;  ///< Must have the size that Kem::encapsulation_size gives.
  MutableBytes secret;
  KemStatus status = KemStatus::unavailable;
  /// The key sets this if crypto_mb's X25519 took part in the result, which may therefore be wrong.
  bool doubtful = false;
  /// The caller sets this on a doubtful item, and leaves the rest as it is, to have another library compute it again.
  bool recheck = false;
};

using DecapsulationBatch = std::span<Decapsulation* const>;

/// A home network's private key. Many threads may use it at once.
class PrivateKey {
 public:
  explicit PrivateKey(Bytes public_key) : public_key_(std::move(public_key)) {}
  PrivateKey(const PrivateKey&) = delete;
  PrivateKey& operator=(const PrivateKey&) = delete;
  virtual ~PrivateKey() = default;

  ByteView public_key() const { return public_key_; }

  /// This key as a RemoteKey if it lives outside the process, and otherwise null.
  virtual const RemoteKey* remote() const { return nullptr; }

  /// False while the holder of a remote key is lost or hangs. It turns true again by itself, and the call never waits.
  virtual bool available() const { return true; }

  /// Sets the secret and the status of at most max_batch items. The items may name different keys, so that one vector
  /// serves many keys, but all of those must be of this object's class. Either all items are rechecks, or none is.
  virtual void decapsulate(DecapsulationBatch batch) const = 0;

 private:
  Bytes public_key_;
};

/// Decapsulates at most max_batch items, whose keys may be of any classes.
void decapsulate_all(std::span<Decapsulation> items);

struct Encapsulated {
  Bytes encapsulation;
  SecretBytes secret;
};

/// A key encapsulation mechanism. The methods that take a key throw SetupError if it is not a valid one.
class Kem {
 public:
  virtual ~Kem() = default;

  /// A raw private key is the raw keys of these algorithms, one after the other.
  virtual std::span<const KeyAlgorithm> parts() const = 0;
  std::size_t private_size() const;
  std::size_t secret_size() const { return 32 * parts().size(); }

  /// The size of the encapsulation that `output` starts with. For an output that is too short, it exceeds the output's
  /// size.
  virtual std::size_t encapsulation_size(ByteView output) const = 0;

  /// Appends the encapsulation in the form that goes into the key derivation. A P-256 point is compressed for that.
  virtual void append_canonical(ByteView encapsulation, Bytes& out) const { append(out, encapsulation); }

  /// Checks a public key, and gives it as PrivateKey::public_key would.
  virtual Bytes import_public_key(ByteView encoded) const = 0;
  virtual std::unique_ptr<PrivateKey> import_private_key(ByteView raw, Backend backend) const = 0;
  virtual SecretBytes generate_private_key() const;

  /// The UE's side. `public_key` must come from import_public_key.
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

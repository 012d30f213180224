#pragma once

#include <openssl/kdf.h>

#include <array>

#include "suci/crypto/hash.hpp"
#include "suci/crypto/openssl.hpp"

// The steps after a key encapsulation. Each object fetches its algorithm once, serves one thread, and holds
// its last key until it is given another.
namespace sidf {

enum class Cipher : std::uint8_t {
  aes128_ctr32,  ///< The counter is the low 32 bits of the block, as TS 33.501 C.3.4 has it.
  aes256_ctr,    ///< The counter is the whole block.
};
enum class Mac : std::uint8_t { hmac_sha256, kmac256 };

using Tag = std::array<std::uint8_t, 8>;

/// The key derivation function of ANSI X9.63, on a hash of 32 octets. OpenSSL's own takes over twice as long, mostly to
/// copy its parameters, so it is used in FIPS mode only.
class X963Kdf {
 public:
  explicit X963Kdf(Hash hash);
  /// `out` must be shorter than 8 KiB.
  void derive(ByteView secret, ByteView shared_info, MutableBytes out);

 private:
  Hasher hasher_;
  Handle<EVP_KDF_CTX, EVP_KDF_CTX_free> in_provider_;
};

class CounterCipher {
 public:
  static constexpr std::size_t block_size = 16;

  explicit CounterCipher(Cipher cipher);
  std::size_t key_size() const { return cipher_ == Cipher::aes128_ctr32 ? 16 : 32; }
  /// Encrypts or decrypts; `out` has the size of `in`.
  void apply(ByteView key, ByteView counter_block, ByteView in, MutableBytes out);

 private:
  void run(ByteView key, ByteView counter_block, ByteView in, MutableBytes out);

  Handle<EVP_CIPHER_CTX, EVP_CIPHER_CTX_free> context_;
  Cipher cipher_;
};

class Authenticator {
 public:
  static constexpr std::size_t key_size = 32;

  explicit Authenticator(Mac mac);
  Tag tag(ByteView key, ByteView message);
  /// Compares in constant time.
  bool verify(ByteView key, ByteView message, ByteView expected);

 private:
  Handle<EVP_MAC_CTX, EVP_MAC_CTX_free> context_;
};

}  // namespace sidf

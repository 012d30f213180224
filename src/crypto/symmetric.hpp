#pragma once

#include <openssl/kdf.h>

#include <array>

#include "crypto/hash.hpp"
#include "crypto/openssl.hpp"

// The steps after a key encapsulation. Each object fetches its algorithm once, serves one thread, and holds
// its last key until it is given another.
namespace sidf {

enum class Cipher : std::uint8_t { aes128_ctr, aes256_ctr };
enum class Mac : std::uint8_t { hmac_sha256, kmac256 };

using Tag = std::array<std::uint8_t, 8>;

class X963Kdf {
 public:
  explicit X963Kdf(Hash hash);
  void derive(ByteView secret, ByteView shared_info, MutableBytes out);

 private:
  Handle<EVP_KDF_CTX, EVP_KDF_CTX_free> context_;
};

class CounterCipher {
 public:
  static constexpr std::size_t block_size = 16;

  explicit CounterCipher(Cipher cipher);
  std::size_t key_size() const { return key_size_; }
  /// Encrypts or decrypts; `out` has the size of `in`.
  void apply(ByteView key, ByteView counter_block, ByteView in, MutableBytes out);

 private:
  Handle<EVP_CIPHER_CTX, EVP_CIPHER_CTX_free> context_;
  std::size_t key_size_;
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

#include "suci/crypto/symmetric.hpp"

#include <openssl/core_names.h>

#include <algorithm>

namespace sidf {

X963Kdf::X963Kdf(Hash hash) : hasher_(hash) {
  if (!fips_mode()) return;
  const Handle<EVP_KDF, EVP_KDF_free> algorithm(required(EVP_KDF_fetch(nullptr, OSSL_KDF_NAME_X963KDF, nullptr)));
  in_provider_.reset(required(EVP_KDF_CTX_new(algorithm.get())));
  const std::array parameters = {text_parameter(OSSL_KDF_PARAM_DIGEST, openssl_name(hash)), OSSL_PARAM_construct_end()};
  require_openssl(EVP_KDF_CTX_set_params(in_provider_.get(), parameters.data()) == 1);
}

void X963Kdf::derive(ByteView secret, ByteView shared_info, MutableBytes out) {
  if (in_provider_) {
    const std::array parameters = {octets_parameter(OSSL_KDF_PARAM_KEY, secret),
                                   octets_parameter(OSSL_KDF_PARAM_INFO, shared_info), OSSL_PARAM_construct_end()};
    return require_openssl(EVP_KDF_derive(in_provider_.get(), out.data(), out.size(), parameters.data()) == 1);
  }
  SecretArray<32> block;
  for (std::array<std::uint8_t, 4> counter = {0, 0, 0, 1}; !out.empty(); ++counter.back()) {
    hasher_.digest({secret, counter, shared_info}, block);
    const std::size_t size = std::min(block.size(), out.size());
    std::copy_n(block.begin(), size, out.begin());
    out = out.subspan(size);
  }
}

CounterCipher::CounterCipher(Cipher cipher) : context_(required(EVP_CIPHER_CTX_new())), cipher_(cipher) {
  const char* name = cipher == Cipher::aes128_ctr32 ? "AES-128-CTR" : "AES-256-CTR";
  const Handle<EVP_CIPHER, EVP_CIPHER_free> algorithm(required(EVP_CIPHER_fetch(nullptr, name, nullptr)));
  require_openssl(EVP_EncryptInit_ex2(context_.get(), algorithm.get(), nullptr, nullptr, nullptr) == 1);
}

void CounterCipher::apply(ByteView key, ByteView counter_block, ByteView in, MutableBytes out) {
  constexpr std::size_t fixed_size = block_size - 4;
  std::uint64_t counter = 0;
  for (const std::uint8_t octet : counter_block.subspan(fixed_size, 4)) counter = counter << 8 | octet;
  const std::uint64_t before_wrap = ((std::uint64_t{1} << 32) - counter) * block_size;
  if (cipher_ != Cipher::aes128_ctr32 || in.size() <= before_wrap) return run(key, counter_block, in, out);
  // Where the 32-bit counter wraps around, OpenSSL would carry into the rest of the block, so the input is split there.
  SecretArray<block_size> wrapped;
  std::copy_n(counter_block.begin(), fixed_size, wrapped.begin());
  run(key, counter_block, in.first(before_wrap), out);
  run(key, wrapped, in.subspan(before_wrap), out.subspan(before_wrap));
}

void CounterCipher::run(ByteView key, ByteView counter_block, ByteView in, MutableBytes out) {
  int written = 0;
  require_openssl(EVP_EncryptInit_ex2(context_.get(), nullptr, key.data(), counter_block.data(), nullptr) == 1 &&
                  EVP_EncryptUpdate(context_.get(), out.data(), &written, in.data(), static_cast<int>(in.size())) == 1);
}

Authenticator::Authenticator(Mac mac) {
  const bool hmac = mac == Mac::hmac_sha256;
  const Handle<EVP_MAC, EVP_MAC_free> algorithm(required(EVP_MAC_fetch(nullptr, hmac ? "HMAC" : "KMAC256", nullptr)));
  context_.reset(required(EVP_MAC_CTX_new(algorithm.get())));
  // KMAC's output length is one of its inputs, so it is asked for a tag's size and not cut down to it.
  std::size_t size = sizeof(Tag);
  const std::array parameters = {hmac ? text_parameter(OSSL_MAC_PARAM_DIGEST, openssl_name(Hash::sha256))
                                      : OSSL_PARAM_construct_size_t(OSSL_MAC_PARAM_SIZE, &size),
                                 OSSL_PARAM_construct_end()};
  require_openssl(EVP_MAC_CTX_set_params(context_.get(), parameters.data()) == 1);
}

Tag Authenticator::tag(ByteView key, ByteView message) {
  SecretArray<32> full;
  std::size_t written = 0;
  require_openssl(EVP_MAC_init(context_.get(), key.data(), key.size(), nullptr) == 1 &&
                  EVP_MAC_update(context_.get(), message.data(), message.size()) == 1 &&
                  EVP_MAC_final(context_.get(), full.data(), &written, full.size()) == 1);
  Tag tag{};
  std::copy_n(full.begin(), tag.size(), tag.begin());
  return tag;
}

bool Authenticator::verify(ByteView key, ByteView message, ByteView expected) {
  return equal_in_constant_time(tag(key, message), expected);
}

}  // namespace sidf

#include "suci/crypto/openssl.hpp"

#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/provider.h>
#include <openssl/rand.h>

#include <array>
#include <stdexcept>

#include "base/text.hpp"

namespace sidf {

bool fips_mode() {
  static const bool on =
      EVP_default_properties_is_fips_enabled(nullptr) == 1 ||
      (OSSL_PROVIDER_available(nullptr, "fips") == 1 && OSSL_PROVIDER_available(nullptr, "default") != 1);
  return on;
}

std::string take_openssl_error() {
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  ERR_clear_error();
  return reason != nullptr ? reason : "no reason given";
}

void require_openssl(bool succeeded) {
  if (succeeded) return;
  const std::string cause = locked_heap_is_full() ? concat(": ", locked_heap_full_text, "; load fewer keys") : "";
  throw std::runtime_error(concat("OpenSSL failed: ", take_openssl_error(), cause));
}

Bio memory_bio(ByteView content) {
  const void* data = content.empty() ? static_cast<const void*>("") : content.data();
  return Bio(required(BIO_new_mem_buf(data, static_cast<int>(content.size()))));
}

Pkey pkey_from_parameters(const char* algorithm, int selection, OSSL_PARAM* parameters) {
  const PkeyContext context(required(EVP_PKEY_CTX_new_from_name(nullptr, algorithm, nullptr)));
  require_openssl(EVP_PKEY_fromdata_init(context.get()) == 1);
  EVP_PKEY* key = nullptr;
  if (EVP_PKEY_fromdata(context.get(), &key, selection, parameters) != 1) ERR_clear_error();
  return Pkey(key);
}

Bytes encoded_public_key(const EVP_PKEY& key) {
  std::size_t size = 0;
  require_openssl(EVP_PKEY_get_octet_string_param(&key, OSSL_PKEY_PARAM_PUB_KEY, nullptr, 0, &size) == 1);
  Bytes octets(size);
  require_openssl(EVP_PKEY_get_octet_string_param(&key, OSSL_PKEY_PARAM_PUB_KEY, octets.data(), size, &size) == 1);
  return octets;
}

bool is_p256_key(const EVP_PKEY& key) {
  std::array<char, 64> group{};
  return EVP_PKEY_is_a(&key, "EC") == 1 && EVP_PKEY_get_group_name(&key, group.data(), group.size(), nullptr) == 1 &&
         std::string_view(group.data()) == SN_X9_62_prime256v1;
}

SecretBytes random_secret(std::size_t size) {
  SecretBytes secret(size);
  require_openssl(RAND_priv_bytes(secret.data(), static_cast<int>(size)) == 1);
  return secret;
}

}  // namespace sidf

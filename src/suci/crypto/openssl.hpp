#pragma once

#include <openssl/bio.h>
#include <openssl/bn.h>
#include <openssl/evp.h>
#include <openssl/params.h>
#include <openssl/x509.h>

#include <string>

#include "base/bytes.hpp"
#include "base/handle.hpp"
#include "base/secret.hpp"

namespace sidf {

using BigNumber = Handle<BIGNUM, BN_clear_free>;
using Bio = Handle<BIO, BIO_free>;
using Certificate = Handle<X509, X509_free>;
using DigestContext = Handle<EVP_MD_CTX, EVP_MD_CTX_free>;
using Pkey = Handle<EVP_PKEY, EVP_PKEY_free>;
using PkeyContext = Handle<EVP_PKEY_CTX, EVP_PKEY_CTX_free>;

/// Whether OpenSSL is set up to use its FIPS provider alone.
bool fips_mode();

/// The reason of this thread's oldest OpenSSL error. Empties the error queue.
std::string take_openssl_error();

/// Checks a call that fails only when memory or an algorithm is missing. Throws std::runtime_error.
void require_openssl(bool succeeded);

template <typename T>
T* required(T* object) {
  require_openssl(object != nullptr);
  return object;
}

/// A BIO that reads from `content`, which must outlive it.
Bio memory_bio(ByteView content);

inline OSSL_PARAM octets_parameter(const char* name, ByteView octets) {
  return OSSL_PARAM_construct_octet_string(name, const_cast<std::uint8_t*>(octets.data()), octets.size());
}

inline OSSL_PARAM text_parameter(const char* name, const char* text) {
  return OSSL_PARAM_construct_utf8_string(name, const_cast<char*>(text), 0);
}

/// Null if OpenSSL refuses the parameters. `selection` is EVP_PKEY_KEYPAIR or EVP_PKEY_PUBLIC_KEY.
Pkey pkey_from_parameters(const char* algorithm, int selection, OSSL_PARAM* parameters);

/// The public key as its algorithm puts it on the wire.
Bytes encoded_public_key(const EVP_PKEY& key);

bool is_p256_key(const EVP_PKEY& key);

SecretBytes random_secret(std::size_t size);

}  // namespace sidf

#include "crypto/hash.hpp"

#include "crypto/openssl.hpp"

namespace sidf {
namespace {

constexpr std::array<const char*, 5> hash_names = {"SHA256", "SHA3-256", "SHA3-512", "SHAKE128", "SHAKE256"};

const EVP_MD* fetched(Hash hash) {
  thread_local std::array<Handle<EVP_MD, EVP_MD_free>, hash_names.size()> algorithms;
  auto& algorithm = algorithms[static_cast<std::size_t>(hash)];
  if (!algorithm) algorithm.reset(required(EVP_MD_fetch(nullptr, openssl_name(hash), nullptr)));
  return algorithm.get();
}

}  // namespace

const char* openssl_name(Hash hash) { return hash_names[static_cast<std::size_t>(hash)]; }

void digest(Hash hash, std::initializer_list<ByteView> parts, MutableBytes out) {
  // Freeing the context wipes the state, which may hold a secret.
  const DigestContext context(required(EVP_MD_CTX_new()));
  require_openssl(EVP_DigestInit_ex2(context.get(), fetched(hash), nullptr) == 1);
  for (const ByteView part : parts) require_openssl(EVP_DigestUpdate(context.get(), part.data(), part.size()) == 1);
  if (hash == Hash::shake128 || hash == Hash::shake256) {
    require_openssl(EVP_DigestFinalXOF(context.get(), out.data(), out.size()) == 1);
  } else {
    require_openssl(EVP_DigestFinal_ex(context.get(), out.data(), nullptr) == 1);
  }
}

Sha256 sha256(ByteView data) {
  Sha256 out{};
  digest(Hash::sha256, {data}, out);
  return out;
}

}  // namespace sidf

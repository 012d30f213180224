#include "suci/crypto/hash.hpp"

namespace sidf {
namespace {

constexpr std::array<const char*, 5> hash_names = {"SHA256", "SHA3-256", "SHA3-512", "SHAKE128", "SHAKE256"};

/// Each thread fetches an algorithm once. The caller gets a reference of its own, since it may outlive the thread.
EVP_MD* fetched(Hash hash) {
  thread_local std::array<Handle<EVP_MD, EVP_MD_free>, hash_names.size()> algorithms;
  auto& algorithm = algorithms[static_cast<std::size_t>(hash)];
  if (!algorithm) algorithm.reset(required(EVP_MD_fetch(nullptr, openssl_name(hash), nullptr)));
  require_openssl(EVP_MD_up_ref(algorithm.get()) == 1);
  return algorithm.get();
}

}  // namespace

const char* openssl_name(Hash hash) { return hash_names[static_cast<std::size_t>(hash)]; }

Hasher::Hasher(Hash hash) : hash_(hash), algorithm_(fetched(hash)), context_(required(EVP_MD_CTX_new())) {}

void Hasher::digest(std::initializer_list<ByteView> parts, MutableBytes out) {
  require_openssl(EVP_DigestInit_ex2(context_.get(), algorithm_.get(), nullptr) == 1);
  for (const ByteView part : parts) require_openssl(EVP_DigestUpdate(context_.get(), part.data(), part.size()) == 1);
  if (hash_ == Hash::shake128 || hash_ == Hash::shake256) {
    require_openssl(EVP_DigestFinalXOF(context_.get(), out.data(), out.size()) == 1);
  } else {
    require_openssl(EVP_DigestFinal_ex(context_.get(), out.data(), nullptr) == 1);
  }
}

void digest(Hash hash, std::initializer_list<ByteView> parts, MutableBytes out) { Hasher(hash).digest(parts, out); }

Sha256 sha256(ByteView data) {
  thread_local Hasher hasher(Hash::sha256);
  Sha256 out{};
  hasher.digest({data}, out);
  return out;
}

}  // namespace sidf

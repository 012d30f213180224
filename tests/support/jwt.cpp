#include "support/jwt.hpp"

#include <openssl/ec.h>

#include <algorithm>

#include "base/text.hpp"

namespace sidf::test {
namespace {

Bytes raw_ecdsa(const Bytes& der) {
  const unsigned char* cursor = der.data();
  const Handle<ECDSA_SIG, ECDSA_SIG_free> signature(required(d2i_ECDSA_SIG(nullptr, &cursor, std::ssize(der))));
  Bytes raw(64);
  BN_bn2binpad(ECDSA_SIG_get0_r(signature.get()), raw.data(), 32);
  BN_bn2binpad(ECDSA_SIG_get0_s(signature.get()), &raw[32], 32);
  return raw;
}

}  // namespace

std::string base64url(std::string_view octets) {
  Bytes encoded(octets.size() * 2 + 4);
  encoded.resize(static_cast<std::size_t>(
      EVP_EncodeBlock(encoded.data(), as_bytes(octets).data(), static_cast<int>(octets.size()))));
  std::string text(as_text(encoded));
  std::erase(text, '=');
  std::replace(text.begin(), text.end(), '+', '-');
  std::replace(text.begin(), text.end(), '/', '_');
  return text;
}

std::string signed_bearer(EVP_PKEY& key, const std::string& algorithm, const std::string& claims,
                          const std::string& header) {
  const std::string content = concat(
      base64url(header.empty() ? concat(R"({"typ":"JWT","alg":")", algorithm, "\"}") : header), ".", base64url(claims));
  const DigestContext context(EVP_MD_CTX_new());
  Bytes signature(1024);
  std::size_t size = signature.size();
  require_openssl(EVP_DigestSignInit_ex(context.get(), nullptr, ("SHA" + algorithm.substr(2)).c_str(), nullptr, nullptr,
                                        &key, nullptr) == 1 &&
                  EVP_DigestSign(context.get(), signature.data(), &size, as_bytes(content).data(), content.size()) ==
                      1);
  signature.resize(size);
  return concat("Bearer ", content, ".", base64url(as_text(algorithm[0] == 'E' ? raw_ecdsa(signature) : signature)));
}

}  // namespace sidf::test

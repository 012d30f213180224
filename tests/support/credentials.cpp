#include "support/credentials.hpp"

#include <openssl/ec.h>
#include <openssl/pem.h>

#include <algorithm>

#include "base/text.hpp"
#include "crypto/openssl.hpp"

namespace sidf::test {
namespace {

std::string new_certificate_command(const std::string& name) {
  return concat("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=", name,
                " -keyout ", name, ".key -out ", name, ".pem");
}

Bytes raw_ecdsa(const Bytes& der) {
  const unsigned char* cursor = der.data();
  const Handle<ECDSA_SIG, ECDSA_SIG_free> signature(required(d2i_ECDSA_SIG(nullptr, &cursor, std::ssize(der))));
  Bytes raw(64);
  BN_bn2binpad(ECDSA_SIG_get0_r(signature.get()), raw.data(), 32);
  BN_bn2binpad(ECDSA_SIG_get0_s(signature.get()), &raw[32], 32);
  return raw;
}

}  // namespace

void make_authority(const Folder& folder, const std::string& name) { folder.shell(new_certificate_command(name)); }

void make_certificate(const Folder& folder, const std::string& name, const std::string& authority,
                      const std::string& names) {
  folder.shell(concat(new_certificate_command(name), " -CA ", authority, ".pem -CAkey ", authority,
                      ".key -addext basicConstraints=CA:FALSE -addext subjectAltName=", names));
}

TlsFiles tls_files(const Folder& folder, const std::string& identity) {
  if (identity.empty()) return {folder.path("ca.pem")};
  return {folder.path("ca.pem"), folder.path(identity + ".pem"), folder.path(identity + ".key")};
}

void make_signing_key(const Folder& folder, const std::string& name, const std::string& kind) {
  folder.shell(concat("openssl genpkey -algorithm ", kind, kind == "EC" ? " -pkeyopt ec_paramgen_curve:P-256" : "",
                      " -out ", name, ".key; openssl pkey -in ", name, ".key -pubout -out ", name, ".pub"));
}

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

std::string bearer(const std::string& key_file, const std::string& algorithm, const std::string& claims,
                   const std::string& header) {
  const std::string pem = file_text(key_file);
  const Pkey key(required(PEM_read_bio_PrivateKey(memory_bio(as_bytes(pem)).get(), nullptr, nullptr, nullptr)));
  const std::string content = concat(
      base64url(header.empty() ? concat(R"({"typ":"JWT","alg":")", algorithm, "\"}") : header), ".", base64url(claims));
  const DigestContext context(EVP_MD_CTX_new());
  Bytes signature(1024);
  std::size_t size = signature.size();
  require_openssl(EVP_DigestSignInit_ex(context.get(), nullptr, ("SHA" + algorithm.substr(2)).c_str(), nullptr, nullptr,
                                        key.get(), nullptr) == 1 &&
                  EVP_DigestSign(context.get(), signature.data(), &size, as_bytes(content).data(), content.size()) ==
                      1);
  signature.resize(size);
  return concat("Bearer ", content, ".", base64url(as_text(algorithm[0] == 'E' ? raw_ecdsa(signature) : signature)));
}

}  // namespace sidf::test

#include "support/credentials.hpp"

#include <openssl/pem.h>

#include "base/text.hpp"
#include "suci/crypto/openssl.hpp"

namespace sidf::test {
namespace {

std::string new_certificate_command(const std::string& name) {
  return concat("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 99 -subj /CN=", name,
                " -keyout ", name, ".key -out ", name, ".pem");
}

}  // namespace

Pkey read_private_key(const std::string& file) {
  const std::string pem = file_text(file);
  return Pkey(required(PEM_read_bio_PrivateKey(memory_bio(as_bytes(pem)).get(), nullptr, nullptr, nullptr)));
}

void make_authority(const Folder& folder, const std::string& name) { folder.shell(new_certificate_command(name)); }

void make_certificate(const Folder& folder, const std::string& name, const std::string& authority,
                      const std::string& names) {
  folder.shell(concat(new_certificate_command(name), " -CA ", authority, ".pem -CAkey ", authority,
                      ".key -addext basicConstraints=CA:FALSE -addext subjectAltName=", names));
}

void set_expiry(const Folder& folder, const std::string& name, const std::string& authority, std::time_t time) {
  const std::string pem = file_text(folder.path(name + ".pem"));
  const Certificate certificate(
      required(PEM_read_bio_X509(memory_bio(as_bytes(pem)).get(), nullptr, nullptr, nullptr)));
  ASN1_TIME_set(X509_getm_notAfter(certificate.get()), time);
  require_openssl(X509_sign(certificate.get(), read_private_key(folder.path(authority + ".key")).get(), EVP_sha256()) >
                  0);
  const Bio file(required(BIO_new_file(folder.path(name + ".pem").c_str(), "w")));
  require_openssl(PEM_write_bio_X509(file.get(), certificate.get()) == 1);
}

TlsFiles tls_files(const Folder& folder, const std::string& identity) {
  if (identity.empty()) return {folder.path("ca.pem")};
  return {folder.path("ca.pem"), folder.path(identity + ".pem"), folder.path(identity + ".key")};
}

void make_signing_key(const Folder& folder, const std::string& name, const std::string& kind) {
  folder.shell(concat("openssl genpkey -algorithm ", kind, kind == "EC" ? " -pkeyopt ec_paramgen_curve:P-256" : "",
                      " -out ", name, ".key; openssl pkey -in ", name, ".key -pubout -out ", name, ".pub"));
}

std::string bearer(const std::string& key_file, const std::string& algorithm, const std::string& claims,
                   const std::string& header) {
  return signed_bearer(*read_private_key(key_file), algorithm, claims, header);
}

}  // namespace sidf::test

#pragma once

#include <ctime>
#include <string>

#include "support/http2_peer.hpp"
#include "support/jwt.hpp"
#include "support/process.hpp"

// Certificates and tokens, made with the openssl command.
namespace sidf::test {

/// Makes `<name>.pem` and `<name>.key`.
void make_authority(const Folder& folder, const std::string& name);

/// The same, signed by an authority. `names` is a subjectAltName.
void make_certificate(const Folder& folder, const std::string& name, const std::string& authority,
                      const std::string& names = "IP:127.0.0.1");

/// Signs `<name>.pem` again, to expire at this Unix time.
void set_expiry(const Folder& folder, const std::string& name, const std::string& authority, std::time_t time);

/// For a peer that trusts `ca.pem` and shows `<identity>.pem`, if that is given.
TlsFiles tls_files(const Folder& folder, const std::string& identity = "");

/// Makes `<name>.key` and `<name>.pub`. `kind` is RSA or EC.
void make_signing_key(const Folder& folder, const std::string& name, const std::string& kind);

Pkey read_private_key(const std::string& file);

/// signed_bearer with the key in a file.
std::string bearer(const std::string& key_file, const std::string& algorithm, const std::string& claims,
                   const std::string& header = "");

inline constexpr const char* good_claims = R"({"aud":"UDM","scope":"nudm-sdm nudm-ueid","exp":4102444800})";

}  // namespace sidf::test

#pragma once

#include <openssl/ssl.h>

#include <cstdint>
#include <ctime>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/handle.hpp"
#include "server/net/address.hpp"

namespace sidf::server {

using Ssl = Handle<SSL, SSL_free>;

/// A `tls` section of the configuration, for a listener or for a server that sidf calls.
struct TlsSettings {
  /// The files of sidf's certificate, which its chain may follow, and of its key. As a client, sidf may have neither.
  std::filesystem::path cert;
  std::filesystem::path key;
  /// The CAs that may sign the peer's certificate. If this is empty, a server asks its clients for no certificate, and
  /// a client trusts the system's CAs.
  std::filesystem::path ca;
  /// For a server only. Unless this is empty, a client's certificate must carry one of these names. A name that starts
  /// with a dot stands for all names below it: `.core.example.com` admits `udm1.core.example.com`.
  std::vector<std::string> client_names;
};

/// The time in which a certificate is valid, in Unix seconds.
struct Validity {
  explicit Validity(const X509& certificate);

  bool covers(std::time_t now) const { return from <= now && now < until; }

  /// For messages. It may hold any octet, so make it printable first.
  std::string common_name;
  std::time_t from;
  std::time_t until;
};

/// The certificates and rules for TLS 1.2 and 1.3 with HTTP/2. A context never changes: a reload makes a new one. It
/// must outlive its connections.
class TlsContext {
 public:
  enum class Role : std::uint8_t { server, client };

  /// Reads the files now. Throws SetupError.
  TlsContext(const TlsSettings& settings, Role role);
  TlsContext(const TlsContext&) = delete;
  TlsContext& operator=(const TlsContext&) = delete;

  Ssl accept() const;
  /// The server's certificate must be for `server`'s name or address.
  Ssl connect(const HostPort& server) const;

  /// Judges a client that shook hands under an earlier context by this context's CAs and names. Returns why it would
  /// now be refused, or nothing if it is still admitted. Dates are not judged again, so that a reload ends only the
  /// connections that it concerns.
  std::optional<std::string_view> objection_to(const SSL& connection) const;

  /// sidf's own certificate, and then its chain.
  const std::vector<Validity>& own() const { return own_; }
  /// The CAs of the `ca` setting. It is empty if there is no such setting.
  const std::vector<Validity>& authorities() const { return authorities_; }

 private:
  void load_identity(const TlsSettings& settings);
  void load_trust(const std::filesystem::path& path);
  void set_up_server(const TlsSettings& settings);
  void set_up_client(const TlsSettings& settings);
  bool admits(X509_STORE_CTX& chain) const;

  Handle<SSL_CTX, SSL_CTX_free> context_;
  std::vector<std::string> client_names_;
  std::vector<Validity> own_;
  std::vector<Validity> authorities_;
};

using SharedTls = std::shared_ptr<const TlsContext>;

/// The names that a certificate gives its holder. They may hold any octet, so make them printable first.
struct CertificateNames {
  /// The first DNS name, or else the first URI, or else the common name.
  std::string main;
  /// All its URI names. TS 33.310 puts a network function's instance id in one, as `urn:uuid:...`.
  std::vector<std::string> uris;
};

/// Empty if the peer showed no certificate.
CertificateNames peer_names(const SSL& ssl);

bool negotiated_http2(const SSL& ssl);

}  // namespace sidf::server

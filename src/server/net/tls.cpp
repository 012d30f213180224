#include "server/net/tls.hpp"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "base/text_decoder.hpp"
#include "suci/crypto/openssl.hpp"

namespace sidf::server {
namespace {

constexpr std::array<unsigned char, 3> alpn_h2 = {2, 'h', '2'};

/// Stands in for OpenSSL's default, which would ask on the terminal.
int refuse_passphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*context*/) { return -1; }

std::vector<Certificate> read_certificates(const std::filesystem::path& path) {
  const SecretBytes text = decode_text(read_file(path));
  const Bio source = memory_bio(text);
  std::vector<Certificate> certificates;
  while (X509* certificate = PEM_read_bio_X509(source.get(), nullptr, refuse_passphrase, nullptr))
    certificates.emplace_back(certificate);
  const bool at_end = ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
  ERR_clear_error();
  if (certificates.empty() || !at_end) throw SetupError("holds no PEM certificate, or a damaged one");
  return certificates;
}

/// A time that cannot be read counts as long past, since peers refuse it.
std::time_t unix_time(const ASN1_TIME* time) {
  std::tm parts{};
  return ASN1_TIME_to_tm(time, &parts) == 1 ? timegm(&parts) : 0;
}

int select_http2(SSL* /*ssl*/, const unsigned char** out, unsigned char* out_size, const unsigned char* offered,
                 unsigned offered_size, void* /*context*/) {
  unsigned char* selected = nullptr;
  if (SSL_select_next_proto(&selected, out_size, alpn_h2.data(), alpn_h2.size(), offered, offered_size) !=
      OPENSSL_NPN_NEGOTIATED) {
    return SSL_TLSEXT_ERR_ALERT_FATAL;
  }
  *out = selected;
  return SSL_TLSEXT_ERR_OK;
}

/// `kind` is GEN_DNS or GEN_URI.
std::vector<std::string> alternative_names(const X509* certificate, int kind) {
  const Handle<GENERAL_NAMES, GENERAL_NAMES_free> names(
      static_cast<GENERAL_NAMES*>(X509_get_ext_d2i(certificate, NID_subject_alt_name, nullptr, nullptr)));
  std::vector<std::string> found;
  for (int i = 0; i < sk_GENERAL_NAME_num(names.get()); ++i) {
    int type = 0;
    const auto* text =
        static_cast<const ASN1_STRING*>(GENERAL_NAME_get0_value(sk_GENERAL_NAME_value(names.get(), i), &type));
    if (type == kind)
      found.emplace_back(as_text({ASN1_STRING_get0_data(text), static_cast<std::size_t>(ASN1_STRING_length(text))}));
  }
  return found;
}

std::string common_name_of(const X509* certificate) {
  const X509_NAME* subject = X509_get_subject_name(certificate);
  const X509_NAME_ENTRY* entry = X509_NAME_get_entry(subject, X509_NAME_get_index_by_NID(subject, NID_commonName, -1));
  unsigned char* text = nullptr;
  const int size = entry != nullptr ? ASN1_STRING_to_UTF8(&text, X509_NAME_ENTRY_get_data(entry)) : 0;
  std::string name(as_text({text, static_cast<std::size_t>(std::max(size, 0))}));
  OPENSSL_free(text);
  return name;
}

bool has_name(X509* certificate, const std::string& name) {
  const auto uris = alternative_names(certificate, GEN_URI);
  return X509_check_host(certificate, name.data(), name.size(), X509_CHECK_FLAG_NO_WILDCARDS, nullptr) == 1 ||
         X509_check_ip_asc(certificate, name.c_str(), 0) == 1 || std::count(uris.begin(), uris.end(), name) != 0;
}

}  // namespace

Validity::Validity(const X509& certificate)
    : common_name(common_name_of(&certificate)),
      from(unix_time(X509_get0_notBefore(&certificate))),
      until(unix_time(X509_get0_notAfter(&certificate))) {}

TlsContext::TlsContext(const TlsSettings& settings, Role role)
    : context_(required(SSL_CTX_new(role == Role::server ? TLS_server_method() : TLS_client_method()))),
      client_names_(settings.client_names) {
  SSL_CTX* context = context_.get();
  // RFC 9113 9.2.2 allows TLS 1.2 only with ephemeral keys and AEAD ciphers.
  require_openssl(SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION) == 1 &&
                  SSL_CTX_set_cipher_list(context, "ECDHE+AESGCM:ECDHE+CHACHA20") == 1);
  SSL_CTX_set_options(context, SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_COMPRESSION | SSL_OP_IGNORE_UNEXPECTED_EOF);
  SSL_CTX_set_mode(context,
                   SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER | SSL_MODE_RELEASE_BUFFERS);
  SSL_CTX_set_read_ahead(context, 1);
  if (!settings.cert.empty()) load_identity(settings);
  if (!settings.ca.empty()) load_trust(settings.ca);
  if (role == Role::server) {
    set_up_server(settings);
  } else {
    set_up_client(settings);
  }
}

void TlsContext::load_identity(const TlsSettings& settings) {
  SSL_CTX* context = context_.get();
  with_context(settings.cert.string(), [&] {
    const auto chain = read_certificates(settings.cert);
    for (const Certificate& certificate : chain) own_.emplace_back(*certificate);
    if (SSL_CTX_use_certificate(context, chain[0].get()) != 1)
      throw SetupError("the certificate is refused: ", take_openssl_error());
    for (std::size_t i = 1; i < chain.size(); ++i) {
      if (SSL_CTX_add1_chain_cert(context, chain[i].get()) != 1)
        throw SetupError("the chain is refused: ", take_openssl_error());
    }
  });
  with_context(settings.key.string(), [&] {
    const SecretBytes text = decode_text(read_file(settings.key));
    const Pkey key(PEM_read_bio_PrivateKey(memory_bio(text).get(), nullptr, refuse_passphrase, nullptr));
    const bool fits = key && SSL_CTX_use_PrivateKey(context, key.get()) == 1 && SSL_CTX_check_private_key(context) == 1;
    ERR_clear_error();
    if (!key) throw SetupError("holds no unencrypted PEM private key");
    if (!fits) throw SetupError("is not the key of the certificate ", settings.cert.string());
  });
}

void TlsContext::load_trust(const std::filesystem::path& path) {
  X509_STORE* store = SSL_CTX_get_cert_store(context_.get());
  const auto trusted = with_context(path.string(), [&] { return read_certificates(path); });
  for (const Certificate& authority : trusted) {
    require_openssl(X509_STORE_add_cert(store, authority.get()) == 1);
    authorities_.emplace_back(*authority);
    const auto issued_it = [&](const Certificate& other) {
      return X509_check_issued(other.get(), authority.get()) == X509_V_OK;
    };
    // By default OpenSSL trusts an intermediate CA only with its root. That rule is waived only if the file lacks such
    // a root, so that a root which is given still has its dates and limits checked.
    if (X509_self_signed(authority.get(), 0) != 1 && std::none_of(trusted.begin(), trusted.end(), issued_it))
      X509_STORE_set_flags(store, X509_V_FLAG_PARTIAL_CHAIN);
  }
}

void TlsContext::set_up_server(const TlsSettings& settings) {
  SSL_CTX* context = context_.get();
  constexpr long longest_client_chain = 16L * 1024;
  SSL_CTX_set_max_cert_list(context, longest_client_chain);
  SSL_CTX_set_alpn_select_cb(context, select_http2, nullptr);
  // Sessions are not resumed. Connections are long, so it would gain little, and this way each new one is checked
  // against the current CAs and names.
  SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_options(context, SSL_OP_NO_TICKET);
  SSL_CTX_set_num_tickets(context, 0);
  if (settings.ca.empty()) return;
  SSL_CTX_set_verify(context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  const auto verify = [](X509_STORE_CTX* chain, void* self) {
    return static_cast<TlsContext*>(self)->admits(*chain) ? 1 : 0;
  };
  SSL_CTX_set_cert_verify_callback(context, verify, this);
}

void TlsContext::set_up_client(const TlsSettings& settings) {
  SSL_CTX_set_verify(context_.get(), SSL_VERIFY_PEER, nullptr);
  require_openssl(SSL_CTX_set_alpn_protos(context_.get(), alpn_h2.data(), alpn_h2.size()) == 0);
  if (settings.ca.empty()) require_openssl(SSL_CTX_set_default_verify_paths(context_.get()) == 1);
}

bool TlsContext::admits(X509_STORE_CTX& chain) const {
  if (X509_verify_cert(&chain) != 1) return false;
  const auto is_carried = [&](const std::string& name) { return has_name(X509_STORE_CTX_get0_cert(&chain), name); };
  if (client_names_.empty() || std::any_of(client_names_.begin(), client_names_.end(), is_carried)) return true;
  X509_STORE_CTX_set_error(&chain, X509_V_ERR_HOSTNAME_MISMATCH);
  return false;
}

std::optional<std::string_view> TlsContext::objection_to(const SSL& connection) const {
  if (authorities_.empty() || SSL_get_SSL_CTX(&connection) == context_.get()) return std::nullopt;
  const Handle<X509_STORE_CTX, X509_STORE_CTX_free> chain(X509_STORE_CTX_new());
  const bool prepared =
      chain &&
      X509_STORE_CTX_init(chain.get(), SSL_CTX_get_cert_store(context_.get()), SSL_get0_peer_certificate(&connection),
                          SSL_get_peer_cert_chain(&connection)) == 1 &&
      X509_STORE_CTX_set_default(chain.get(), "ssl_client") == 1;
  if (prepared) X509_STORE_CTX_set_flags(chain.get(), X509_V_FLAG_NO_CHECK_TIME);
  const bool admitted = prepared && admits(*chain);
  ERR_clear_error();
  if (admitted) return std::nullopt;
  return X509_verify_cert_error_string(prepared ? X509_STORE_CTX_get_error(chain.get()) : X509_V_ERR_OUT_OF_MEM);
}

Ssl TlsContext::accept() const {
  Ssl ssl(required(SSL_new(context_.get())));
  SSL_set_accept_state(ssl.get());
  return ssl;
}

Ssl TlsContext::connect(const HostPort& server) const {
  Ssl ssl(required(SSL_new(context_.get())));
  SSL_set_connect_state(ssl.get());
  std::string host = server.host;
  if (server.family() == AF_UNSPEC) {
    require_openssl(SSL_set1_host(ssl.get(), host.c_str()) == 1 &&
                    SSL_ctrl(ssl.get(), SSL_CTRL_SET_TLSEXT_HOSTNAME, TLSEXT_NAMETYPE_host_name, host.data()) == 1);
  } else {
    require_openssl(X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl.get()), host.c_str()) == 1);
  }
  return ssl;
}

CertificateNames peer_names(const SSL& ssl) {
  const X509* certificate = SSL_get0_peer_certificate(&ssl);
  if (certificate == nullptr) return {};
  const auto hosts = alternative_names(certificate, GEN_DNS);
  const auto uris = alternative_names(certificate, GEN_URI);
  return {!hosts.empty() ? hosts[0] : !uris.empty() ? uris[0] : common_name_of(certificate), uris};
}

bool negotiated_http2(const SSL& ssl) {
  const unsigned char* protocol = nullptr;
  unsigned size = 0;
  SSL_get0_alpn_selected(&ssl, &protocol, &size);
  return size != 0;  // h2 is the only one on offer
}

}  // namespace sidf::server

#include "server/access/caller.hpp"

#include "base/text.hpp"

namespace sidf::server {

Caller::Caller(const SocketAddress& peer, const SSL* ssl)
    : address(peer.host_port().canonical().text()), uses_tls(ssl != nullptr) {
  if (ssl == nullptr) return;
  const CertificateNames names = peer_names(*ssl);
  name = recordable(names.main);
  for (std::string_view uri : names.uris) {
    if (consume_prefix(uri, "urn:uuid:") && !uri.empty()) instance_ids.push_back(printable(uri));
  }
}

std::string recordable(std::string_view text) {
  constexpr std::size_t longest = 256;
  return printable(text.substr(0, longest));
}

}  // namespace sidf::server

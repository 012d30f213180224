#pragma once

#include <memory>
#include <string>
#include <vector>

#include "server/access/tokens.hpp"
#include "server/net/tls.hpp"
#include "suci/keys/key_set.hpp"

namespace sidf::server {

struct CertificateInUse {
  /// The setting that names the certificate's file, such as `sbi.tls.client_ca`.
  std::string use;
  /// Its place among the certificates of that setting, counted from 1.
  std::size_t position;
  Validity validity;
};

/// All that a reload replaces, in one step. A snapshot never changes, and a request holds on to one from start to end,
/// so it never sees a mix of old and new keys.
struct Snapshot {
  std::shared_ptr<const KeySet> keys;
  /// The token verifiers and TLS contexts are null where the configuration has none. `tokens` is for the sbi and the
  /// ops listener.
  std::shared_ptr<TokenVerifier> tokens;
  std::shared_ptr<TokenVerifier> gateway_tokens;
  SharedTls sbi_tls;
  SharedTls gateway_tls;
  SharedTls upstream_tls;
  SharedTls nrf_tls;
  /// Every certificate of those, for the warnings and the metric about expiry.
  std::vector<CertificateInUse> certificates;
  std::vector<std::string> allowed_nf_types;
  std::vector<std::string> warnings;
};

using SharedSnapshot = std::shared_ptr<const Snapshot>;

}  // namespace sidf::server

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "server/access/tokens.hpp"
#include "server/net/tls.hpp"
#include "suci/keys/key_set.hpp"

namespace sidf::server {

struct CertificateInUse {
  /// The setting that names it.
  std::string use;
  /// Among those of that setting, from 1.
  std::size_t position;
  Validity validity;
};

/// All that a reload swaps, as one. A request sees a single snapshot's keys from start to end.
struct Snapshot {
  std::shared_ptr<const KeySet> keys;
  /// Each of these is null where the configuration has none.
  std::shared_ptr<TokenVerifier> tokens;
  std::shared_ptr<TokenVerifier> gateway_tokens;
  SharedTls sbi_tls;
  SharedTls gateway_tls;
  SharedTls upstream_tls;
  SharedTls nrf_tls;
  std::vector<CertificateInUse> certificates;
  std::vector<std::string> allowed_nf_types;
  std::vector<std::string> warnings;
};

using SharedSnapshot = std::shared_ptr<const Snapshot>;

}  // namespace sidf::server

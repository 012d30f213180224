#pragma once

#include <memory>
#include <string>
#include <vector>

#include "api/tokens.hpp"
#include "config/config.hpp"
#include "transport/tls.hpp"

namespace sidf {

/// All that a reload swaps, as one. A request sees a single snapshot's keys from start to end.
struct Snapshot {
  std::shared_ptr<const KeySet> keys;
  /// Each of these is null where the configuration has none.
  std::shared_ptr<api::TokenVerifier> tokens;
  SharedTls sbi_tls;
  SharedTls gateway_tls;
  SharedTls upstream_tls;
  SharedTls nrf_tls;
  std::vector<std::string> warnings;
};

using SharedSnapshot = std::shared_ptr<const Snapshot>;

/// All that serving checks short of listening: the guards, the certificates, the NRF's key and the self-test.
/// Throws SetupError.
Snapshot prepare_snapshot(const Config& config, const std::string& instance_id);

}  // namespace sidf

#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "keys/key_set.hpp"
#include "net/address.hpp"
#include "net/limits.hpp"
#include "net/tls_settings.hpp"
#include "telemetry/log.hpp"

namespace sidf {

struct OAuth2Settings {
  std::filesystem::path public_key;
  bool allow_empty_audience = false;
};

struct SbiSettings {
  SocketAddress listen;
  std::optional<TlsSettings> tls;
  std::optional<OAuth2Settings> oauth2;
};

struct OpsSettings {
  SocketAddress listen;
  bool api = false;

  bool operator==(const OpsSettings&) const = default;
};

/// A server that sidf calls. `tls` counts if the origin is https.
struct PeerSettings {
  Origin origin;
  TlsSettings tls;
};

struct GatewaySettings {
  SocketAddress listen;
  std::optional<TlsSettings> tls;
  PeerSettings upstream;
  Duration timeout = std::chrono::seconds(5);
};

struct NrfSettings {
  PeerSettings peer;
  /// Unset means the sbi listener's address.
  std::optional<HostPort> advertise;
};

struct Config {
  SbiSettings sbi;
  std::optional<OpsSettings> ops;
  std::optional<GatewaySettings> gateway;
  std::optional<NrfSettings> nrf;
  /// Empty if none is set.
  std::string instance_id;
  bool allow_unauthenticated = false;
  bool allow_test_keys = false;
  Backend backend = Backend::openssl;
  /// 0 means one for each CPU.
  std::size_t threads = 0;
  Limits limits;
  Duration drain_delay{};
  log::Settings log;

  std::shared_ptr<const KeySet> keys;
  std::vector<std::string> warnings;
};

/// Reads the file and loads the keys it names. Throws SetupError.
Config load_config(const std::filesystem::path& file);

/// Reads `home_networks` alone, for those who may not read the keys.
std::vector<ServedNetwork> load_home_networks(const std::filesystem::path& file);

}  // namespace sidf

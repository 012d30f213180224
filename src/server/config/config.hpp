#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/log.hpp"
#include "server/net/address.hpp"
#include "server/net/limits.hpp"
#include "server/net/tls_settings.hpp"
#include "suci/keys/key_set.hpp"

namespace sidf::server {

struct OAuth2Settings {
  /// Each holds one key or several.
  std::vector<std::filesystem::path> key_files;
  bool allow_empty_audience = false;
  /// Empty means any.
  std::string issuer;
  bool bind_to_certificate = false;
};

struct SbiSettings {
  SocketAddress listen;
  std::optional<TlsSettings> tls;
  std::optional<OAuth2Settings> oauth2;
};

struct OpsSettings {
  SocketAddress listen;
  bool api = false;
  std::vector<std::string> hosts;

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
  std::optional<OAuth2Settings> oauth2;
  /// Longer than the 10 s that Open5GS waits, so that the core's own time limit decides.
  Duration timeout = std::chrono::seconds(15);
};

struct NrfSettings {
  PeerSettings peer;
  /// Unset means the sbi listener's address.
  std::optional<HostPort> advertise;
  std::vector<std::string> allowed_nf_types = {"UDM"};
};

struct Config {
  /// Unset by `sbi: off`, and there is a gateway then.
  std::optional<SbiSettings> sbi;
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
  bool reload_on_change = false;
  log::Settings log;
  /// `-` is standard output.
  std::optional<std::filesystem::path> audit_file;

  std::shared_ptr<const KeySet> keys;
  bool keys_from_free5gc = false;
  std::vector<std::string> warnings;
};

/// Reads the file and loads the keys it names. Throws SetupError.
Config load_config(const std::filesystem::path& file);

/// Reads `home_networks` alone, for those who may not read the keys.
std::vector<ServedNetwork> load_home_networks(const std::filesystem::path& file);

}  // namespace sidf::server

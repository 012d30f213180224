#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/log.hpp"
#include "keyring/yaml/path_map.hpp"
#include "server/net/address.hpp"
#include "server/net/listener.hpp"
#include "server/net/tls.hpp"
#include "suci/keys/key_set.hpp"

// The configuration file as plain values. docs/configuration.md describes each field.
namespace sidf::server {

struct OAuth2Settings {
  /// The files of the public keys that may sign tokens. Each holds one key or several.
  std::vector<std::filesystem::path> key_files;
  bool allow_empty_audience = false;
  /// What a token's `iss` must be. If this is empty, any issuer will do.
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
  /// The host names under which a browser may call the API, besides localhost and IP addresses.
  std::vector<std::string> hosts;

  bool operator==(const OpsSettings&) const = default;
};

/// A server that sidf calls: the gateway's UDM, or the NRF.
struct PeerSettings {
  Origin origin;
  /// Used only if the origin is https.
  TlsSettings tls;
  /// The time between PINGs on a silent connection. Zero sends none.
  Duration ping_interval = std::chrono::seconds(60);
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
  /// The address to register. If it is unset, the sbi listener's own is registered.
  std::optional<HostPort> advertise;
  std::vector<std::string> allowed_nf_types = {"UDM"};
};

struct Config {
  /// Unset if the file says `sbi: off`, which it may only if it has a gateway.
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
  /// Unset if no audit trail is kept. The path `-` stands for standard output.
  std::optional<std::filesystem::path> audit_file;

  std::shared_ptr<const KeySet> keys;
  /// Whether `keys_from` names a file of free5GC, a core with which sidf should not register at the NRF.
  bool keys_from_free5gc = false;
  /// What loading the keys found worth a warning, such as a key file that others can read.
  std::vector<std::string> warnings;
};

/// Reads the file and loads the keys it names, with `paths` applied to each path in it. Throws SetupError.
Config load_config(const std::filesystem::path& file, const keyring::PathMap& paths = {});

/// Reads `home_networks` alone, for those who may not read the keys.
std::vector<ServedNetwork> load_home_networks(const std::filesystem::path& file);

}  // namespace sidf::server

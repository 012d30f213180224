#include "server/config/config.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "keyring/sources/key_sources.hpp"
#include "keyring/yaml/yaml_value.hpp"
#include "suci/crypto/x25519/lib25519.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::server {
namespace {

constexpr double shortest_timeout = 0.1;

bool read_flag(const keyring::YamlValue& section, std::string_view name) {
  const auto value = section.find(name);
  return value && value->boolean();
}

/// Reads a list that allows only what it names. An empty one is an error, since it would silently allow everything.
std::vector<keyring::YamlValue> read_restriction(const keyring::YamlValue& section, std::string_view name) {
  const auto list = section.find(name);
  if (!list) return {};
  auto items = list->items();
  if (items.empty()) list->fail("is empty; leave it out to allow any");
  return items;
}

std::string read_uuid(const keyring::YamlValue& value) {
  std::string uuid = value.text();
  std::string shape = uuid;
  std::replace_if(
      shape.begin(), shape.end(), [](char c) { return hex_value(c) >= 0; }, '0');
  if (shape != "00000000-0000-0000-0000-000000000000") value.fail("must be a UUID");
  return uuid;
}

SocketAddress read_listen(const std::optional<keyring::YamlValue>& section, std::string_view fallback) {
  const auto value = section ? section->find("listen") : std::nullopt;
  return value ? value->parsed(SocketAddress::resolve) : SocketAddress::resolve(fallback);
}

std::optional<TlsSettings> read_server_tls(const keyring::YamlValue& listener) {
  const auto section = listener.find("tls");
  if (!section) return std::nullopt;
  section->allow_only({"cert", "key", "client_ca", "client_names"});
  TlsSettings tls{section->require("cert").path(), section->require("key").path()};
  if (const auto ca = section->find("client_ca")) tls.ca = ca->path();
  for (const keyring::YamlValue& name : read_restriction(*section, "client_names"))
    tls.client_names.push_back(name.text());
  if (tls.ca.empty() && !tls.client_names.empty()) section->fail("needs client_ca for client_names to mean anything");
  return tls;
}

Duration read_ping_interval(const keyring::YamlValue& value) {
  const Duration interval = value.seconds(0);
  if (interval != Duration::zero() && interval < std::chrono::seconds(60))
    value.fail("must be 60 seconds or more, or 0 for no PINGs: TS 29.500 5.2.6 allows at most one PING in 60 seconds");
  return interval;
}

/// The sections `gateway` and `nrf` have different names for their server's URL and TLS settings.
PeerSettings read_peer(const keyring::YamlValue& section, std::string_view url_name, std::string_view tls_name) {
  PeerSettings peer{section.require(url_name).parsed(Origin::parse)};
  if (const auto interval = section.find("ping_interval")) peer.ping_interval = read_ping_interval(*interval);
  const auto tls = section.find(tls_name);
  if (!tls) return peer;
  if (!peer.origin.tls) tls->fail("is given, but the URL is not https");
  tls->allow_only({"ca", "cert", "key"});
  if (const auto ca = tls->find("ca")) peer.tls.ca = ca->path();
  if (tls->find("cert") || tls->find("key")) {
    peer.tls.cert = tls->require("cert").path();
    peer.tls.key = tls->require("key").path();
  }
  return peer;
}

std::optional<OAuth2Settings> read_oauth2(const keyring::YamlValue& listener) {
  const auto section = listener.find("oauth2");
  if (!section) return std::nullopt;
  section->allow_only({"public_key", "allow_empty_audience", "issuer", "bind_to_certificate"});
  OAuth2Settings oauth2{.allow_empty_audience = read_flag(*section, "allow_empty_audience"),
                        .bind_to_certificate = read_flag(*section, "bind_to_certificate")};
  const keyring::YamlValue files = section->require("public_key");
  for (const keyring::YamlValue& file : files.is_list() ? files.items() : std::vector{files})
    oauth2.key_files.push_back(file.path());
  if (oauth2.key_files.empty()) files.fail("is empty; name the file of the NRF's certificate or public key");
  if (const auto issuer = section->find("issuer")) oauth2.issuer = issuer->text();
  return oauth2;
}

std::optional<SbiSettings> read_sbi(const keyring::YamlValue& root) {
  const auto section = root.find("sbi");
  if (section && !section->scalar().empty()) {
    if (!equals_ignoring_case(section->scalar(), "off") && !equals_ignoring_case(section->scalar(), "false"))
      section->fail("must be off, or a mapping of fields, such as listen: ...");
    if (!root.find("gateway")) section->fail("is off and there is no gateway, so nothing would be served");
    return std::nullopt;
  }
  if (section) section->allow_only({"listen", "tls", "oauth2"});
  const SocketAddress listen = read_listen(section, "127.0.0.1:7777");
  return section ? SbiSettings{listen, read_server_tls(*section), read_oauth2(*section)} : SbiSettings{listen};
}

std::string read_host_name(const keyring::YamlValue& value) {
  std::string name = value.text();
  if (!std::all_of(name.begin(), name.end(),
                   [](char c) { return is_alphanumeric(c) || c == '.' || c == '-' || c == '_'; }))
    value.fail("must hold names such as lab.example.com, with no http://, port or *");
  return name;
}

OpsSettings read_ops(const keyring::YamlValue& section) {
  section.allow_only({"listen", "api", "hosts"});
  OpsSettings ops{read_listen(section, "127.0.0.1:8080"), read_flag(section, "api")};
  if (const auto hosts = section.find("hosts")) {
    for (const keyring::YamlValue& host : hosts->items()) ops.hosts.push_back(read_host_name(host));
  }
  return ops;
}

GatewaySettings read_gateway(const keyring::YamlValue& section) {
  section.allow_only({"listen", "upstream", "tls", "oauth2", "upstream_tls", "timeout", "ping_interval"});
  GatewaySettings gateway{section.require("listen").parsed(SocketAddress::resolve), read_server_tls(section),
                          read_peer(section, "upstream", "upstream_tls"), read_oauth2(section)};
  if (const auto timeout = section.find("timeout")) gateway.timeout = timeout->seconds(shortest_timeout);
  const HostPort& upstream = gateway.upstream.origin.server;
  if (upstream.family() != AF_UNSPEC) {
    const SocketAddress target = SocketAddress::resolve(upstream.text());
    if (target == gateway.listen || (target.is_loopback() && gateway.listen.overlaps(target)))
      section.fail("has itself as its upstream");
  }
  return gateway;
}

/// TS 29.510 keeps adding types, so only their shape is checked.
std::vector<std::string> read_nf_types(const keyring::YamlValue& list) {
  std::vector<std::string> types;
  for (const keyring::YamlValue& entry : list.items()) {
    if (types.emplace_back(entry.text()).find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") !=
        std::string::npos)
      entry.fail("must hold NF types in capitals, such as UDM or AUSF");
  }
  if (types.empty()) list.fail("is empty; name the functions that may call sidf, such as UDM");
  return types;
}

NrfSettings read_nrf(const keyring::YamlValue& section, const std::optional<SbiSettings>& sbi) {
  if (!sbi)
    section.fail(
        "registers the sbi listener, which is off: leave nrf out, and let the UDM register the gateway's address");
  section.allow_only({"uri", "tls", "advertise", "allowed_nf_types", "ping_interval"});
  NrfSettings nrf{read_peer(section, "uri", "tls")};
  if (const auto advertise = section.find("advertise")) {
    nrf.advertise =
        advertise->parsed([&](const std::string& text) { return HostPort::parse(text, sbi->listen.host_port().port); });
  } else if (sbi->listen.is_wildcard()) {
    section.fail("needs the field 'advertise', since sbi.listen is no address that others can call");
  }
  if (const auto list = section.find("allowed_nf_types")) nrf.allowed_nf_types = read_nf_types(*list);
  return nrf;
}

Backend read_backend(const keyring::YamlValue& root) {
  const auto value = root.find("crypto_backend");
  const std::size_t choice = value ? value->choice({"auto", "openssl", "lib25519"}) : 0;
  if (choice == 2 && !built_with_lib25519()) value->fail("is lib25519, which this build lacks; write auto");
  return std::array{fastest_backend(), Backend::openssl, Backend::lib25519}.at(choice);
}

RefusedInput read_refused(const keyring::YamlValue& root) {
  RefusedInput refused;
  const auto list = root.find("refuse");
  for (const keyring::YamlValue& entry : list ? list->items() : std::vector<keyring::YamlValue>())
    (entry.choice({"null_scheme", "uncompressed_points"}) == 0 ? refused.null_scheme : refused.uncompressed_points) =
        true;
  return refused;
}

std::filesystem::path read_audit_file(const keyring::YamlValue& section) {
  section.allow_only({"file"});
  const keyring::YamlValue file = section.require("file");
  return file.text() == "-" ? "-" : std::filesystem::absolute(file.path());
}

Limits read_limits(const keyring::YamlValue& section) {
  section.allow_only({"connections", "streams", "queue", "request_timeout", "idle_timeout"});
  Limits limits;
  if (const auto value = section.find("connections")) limits.connections = value->number(1, 1000000);
  if (const auto value = section.find("streams")) limits.streams = value->number(1, 65536);
  if (const auto value = section.find("queue")) limits.queue = value->number(1, 1000000);
  if (const auto value = section.find("request_timeout")) limits.request_timeout = value->seconds(shortest_timeout);
  if (const auto value = section.find("idle_timeout")) limits.idle_timeout = value->seconds(shortest_timeout);
  return limits;
}

log::Settings read_log(const keyring::YamlValue& section) {
  section.allow_only({"level", "format", "identities"});
  log::Settings settings{.identities = read_flag(section, "identities")};
  if (const auto level = section.find("level")) {
    const bool long_name = equals_ignoring_case(level->text(), "warning");
    settings.level = long_name ? log::Level::warn
                               : static_cast<log::Level>(level->choice({"debug", "info", "warn", "error", "off"}));
  }
  if (const auto format = section.find("format"))
    settings.format = static_cast<log::Format>(format->choice({"text", "json"}));
  return settings;
}

ServedNetwork read_home_network(const keyring::YamlValue& entry) {
  entry.allow_only({"mcc", "mnc", "realm", "routing_indicators"});
  const auto check = [](const keyring::YamlValue& value, const MaybeFault& fault) {
    if (fault) value.fail(concat("is invalid: ", fault->reason));
  };
  ServedNetwork served;
  HomeNetwork& network = served.network;
  if (const auto realm = entry.find("realm")) {
    if (entry.find("mcc") || entry.find("mnc")) entry.fail("takes a realm, or an mcc and an mnc, not both");
    network.realm = realm->text();
    check(*realm, check_realm(network.realm));
  } else {
    network.mcc = entry.require("mcc").text();
    network.mnc = entry.require("mnc").text();
    check(entry, check_plmn(network.mcc, network.mnc));
  }
  for (const keyring::YamlValue& indicator : read_restriction(entry, "routing_indicators")) {
    check(indicator, check_routing_indicator(served.routing_indicators.emplace_back(indicator.text())));
  }
  return served;
}

std::vector<ServedNetwork> read_home_networks(const keyring::YamlValue& root) {
  std::vector<ServedNetwork> served;
  for (const keyring::YamlValue& entry : read_restriction(root, "home_networks"))
    served.push_back(read_home_network(entry));
  return served;
}

}  // namespace

Config load_config(const std::filesystem::path& file, const keyring::PathMap& paths) {
  const keyring::YamlValue root = keyring::YamlValue::load(file, paths);
  // An editor empties a file for a moment while saving it, and a reload must not take that for "no keys".
  if (!root.is_mapping()) root.fail("is empty, or no YAML mapping of settings");
  root.allow_only({"sbi", "ops", "gateway", "nrf", "instance_id", "home_networks", "keys", "keys_from",
                   "allow_unauthenticated", "allow_test_keys", "crypto_backend", "threads", "limits", "drain_delay",
                   "log", "audit", "refuse", "reload_on_change"});
  Config config{.sbi = read_sbi(root)};
  if (const auto section = root.find("ops")) config.ops = read_ops(*section);
  if (const auto section = root.find("gateway")) config.gateway = read_gateway(*section);
  if (const auto section = root.find("nrf")) config.nrf = read_nrf(*section, config.sbi);
  if (const auto value = root.find("instance_id")) config.instance_id = read_uuid(*value);
  config.allow_unauthenticated = read_flag(root, "allow_unauthenticated");
  config.allow_test_keys = read_flag(root, "allow_test_keys");
  config.backend = read_backend(root);
  if (const auto value = root.find("threads")) config.threads = value->number(0, 1024);
  if (const auto section = root.find("limits")) config.limits = read_limits(*section);
  if (const auto value = root.find("drain_delay")) config.drain_delay = value->seconds(0);
  config.reload_on_change = read_flag(root, "reload_on_change");
  if (const auto section = root.find("log")) config.log = read_log(*section);
  if (const auto section = root.find("audit")) config.audit_file = read_audit_file(*section);

  auto served = read_home_networks(root);
  keyring::ConfiguredKeys loaded = keyring::load_keys(root, config.backend, config.warnings);
  config.keys_from_free5gc = loaded.from_free5gc;
  config.keys = std::make_shared<const KeySet>(std::move(loaded.keys), std::move(served), read_refused(root));
  return config;
}

std::vector<ServedNetwork> load_home_networks(const std::filesystem::path& file) {
  return read_home_networks(keyring::YamlValue::load(file));
}

}  // namespace sidf::server

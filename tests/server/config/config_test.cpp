#include "server/config/config.hpp"

#include "base/errors.hpp"
#include "server/config/reload.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"
#include "support/socket.hpp"

namespace sidf::test {
namespace {

using namespace server;

class ConfigFile : public testing::Test {
 protected:
  Config load(const std::string& yaml) const { return load_config(folder.write("sidf.yaml", yaml)); }

  std::string error_of(const std::string& yaml) const {
    try {
      load(yaml);
      return "accepted";
    } catch (const SetupError& error) {
      return error.what();
    }
  }

  static std::string public_keys(const Config& config) {
    std::string text;
    for (const Key& key : config.keys->keys())
      text += concat(key.id, "/", key.scheme_id, "=", to_hex(key.private_key->public_key().last(4)), " ");
    return text;
  }

  Folder folder;
};

TEST_F(ConfigFile, TheFirstReleasedFormatOpensWhole) {
  const std::string released = SIDF_SOURCE_DIR "/tests/config/released/";
  const Config config = load_config(released + "format-1.yaml");
  EXPECT_EQ(config.sbi->listen.text(), "[::1]:7777");
  EXPECT_EQ(config.sbi->tls->ca, released + "ca.pem");
  EXPECT_EQ(config.sbi->tls->client_names, std::vector<std::string>{"ausf.example.com"});
  EXPECT_TRUE(config.sbi->oauth2->allow_empty_audience);
  EXPECT_EQ(config.ops->listen.text(), "127.0.0.1:8081");
  EXPECT_EQ(config.gateway->upstream.origin.text(), "https://udm.example.com:8443");
  EXPECT_EQ(config.gateway->upstream.tls.key, released + "client.key");
  EXPECT_EQ(config.gateway->timeout, 2500ms);
  EXPECT_EQ(config.nrf->peer.origin.text(), "https://127.0.0.10:443");
  EXPECT_EQ(config.nrf->advertise->text(), "sidf.example.com:443");
  EXPECT_EQ(config.instance_id, "5c1f0c1e-8f3b-4d0a-9d57-0b1c2d3e4f50");
  EXPECT_EQ(config.keys->served()[0].network, (HomeNetwork{"001", "01"}));
  EXPECT_EQ(config.keys->served()[0].routing_indicators, (std::vector<std::string>{"0", "0017"}));
  EXPECT_EQ(config.keys->keys()[1].network, (HomeNetwork{"001", "01"}));
  EXPECT_EQ(public_keys(config), "1/1=eec0a650 1/2=256ebcd1 2/2=256ebcd1 4/14=eebdebe7 5/13=da236879 ");
  EXPECT_TRUE(config.allow_unauthenticated && config.allow_test_keys && config.log.identities);
  EXPECT_TRUE(config.backend == Backend::openssl && config.log.level == log::Level::debug &&
              config.log.format == log::Format::json);
  EXPECT_TRUE(config.threads == 3 && config.limits == (Limits{10, 20, 30, 4s, 50s}) && config.drain_delay == 6s);
}

TEST_F(ConfigFile, TheAdditionsToTheFirstFormatOpenWhole) {
  const std::string released = SIDF_SOURCE_DIR "/tests/config/released/";
  const Config config = load_config(released + "format-1-additions.yaml");
  EXPECT_EQ(config.sbi->oauth2->issuer, "0b1c2d3e-8f3b-4d0a-9d57-5c1f0c1e4f50");
  EXPECT_TRUE(config.sbi->oauth2->bind_to_certificate);
  EXPECT_EQ(config.gateway->timeout, 15s);
  EXPECT_EQ(config.nrf->allowed_nf_types, (std::vector<std::string>{"UDM", "AUSF"}));
  EXPECT_TRUE(config.keys->refused().null_scheme && config.keys->refused().uncompressed_points);
  EXPECT_EQ(config.backend, Backend::lib25519);
  EXPECT_EQ(config.audit_file, released + "audit.jsonl");
}

TEST_F(ConfigFile, AGatewayAloneOpensWhole) {
  const std::string released = SIDF_SOURCE_DIR "/tests/config/released/";
  const Config config = load_config(released + "gateway-alone.yaml");
  const OAuth2Settings& oauth2 = config.gateway->oauth2.value();
  EXPECT_EQ(oauth2.key_files, (std::vector<std::filesystem::path>{released + "nrf.pem", released + "nrf-next.pem"}));
  EXPECT_EQ(oauth2.issuer, "0b1c2d3e-8f3b-4d0a-9d57-5c1f0c1e4f50");
  EXPECT_EQ(config.gateway->tls->client_names.at(0), ".core.example.com");
  EXPECT_TRUE(!config.sbi && config.reload_on_change && oauth2.allow_empty_audience && oauth2.bind_to_certificate);
}

TEST_F(ConfigFile, PingIntervalsOpenWhole) {
  const Config config = load_config(SIDF_SOURCE_DIR "/tests/config/released/ping-intervals.yaml");
  EXPECT_EQ(config.gateway->upstream.ping_interval, 90s);
  EXPECT_EQ(config.nrf->peer.ping_interval, 0s);
  EXPECT_EQ(load("nrf: {uri: 'http://nrf'}").nrf->peer.ping_interval, 60s);
  EXPECT_EQ(error_of("nrf: {uri: 'http://nrf', ping_interval: 60}"), "accepted");
}

TEST_F(ConfigFile, DefaultsToLoopbackAndNoOtherListener) {
  const Config config = load("keys: []");
  EXPECT_EQ(config.sbi->listen.text(), "127.0.0.1:7777");
  EXPECT_FALSE(config.ops || config.gateway || config.nrf || config.log.identities || config.reload_on_change);
}

TEST_F(ConfigFile, ReadsTheSameInAnyEncoding) {
  const std::string yaml = concat("keys:\r\n  - id: 7\r\n    scheme: A\r\n    hex: ", private_a, "\r\n");
  for (const std::string& saved :
       {yaml, "\xef\xbb\xbf" + yaml, utf16(yaml, false), utf16(yaml, true), "# note\n---\n" + yaml}) {
    EXPECT_EQ(public_keys(load(saved)), "7/1=eec0a650 ");
  }
}

TEST_F(ConfigFile, ErrorsGiveTheLineAndNeverAKey) {
  folder.write("a.hex", private_a);
  const std::string hex = private_a;
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"log: {}\nsbi:\n  lisen: x", "sidf.yaml:3: unknown field 'sbi.lisen'; the nearest known name is 'listen'"},
      {"homeNetworks: []", "nearest known name is 'home_networks'"},
      {"log: {}\nlog: {}", "sidf.yaml:2: log is given twice"},
      {"", "is empty"},
      {"log: {}\n---\nkeys: []", "more than one YAML document"},
      {"sbi: [", "invalid YAML"},
      {"sbi:\n\tlisten: x", "sidf.yaml:2: invalid YAML: this line has a tab"},
      {"sbi:\n  listen:\u00a0x", "sidf.yaml:2: invalid YAML: this line has a no-break space"},
      {"home_networks: [{realm: b\xfc"
       "cher.example}]",
       "is not UTF-8"},
      {"sbi: {listen: 7777}", "sidf.yaml:1: sbi.listen: must be an address and a port"},
      {"sbi: {listen: 127.0.0.1:65536}", "must be an address and a port"},
      {"sbi: {tls: }", "needs the field 'cert'"},
      {"sbi: {tls: {cert: a, key: b, client_names: [x]}}", "needs client_ca"},
      {"sbi: on", "sbi must be off, or a mapping"},
      {"sbi: off", "there is no gateway"},
      {"sbi: off\ngateway: {listen: 127.0.0.1:1, upstream: 'http://udm'}\nnrf: {uri: 'http://nrf'}", "leave nrf out"},
      {"sbi: {oauth2: {public_key: []}}", "public_key is empty"},
      {"ops: {api: maybe}", "true or false"},
      {"gateway: {listen: 127.0.0.1:1, upstream: 'http://udm/path'}", "with no path"},
      {"gateway: {listen: 0.0.0.0:1, upstream: 'http://127.0.0.1:1'}", "itself as its upstream"},
      {"sbi: {listen: 0.0.0.0:1}\nnrf: {uri: 'http://nrf'}", "advertise"},
      {"gateway: {listen: 127.0.0.1:1, upstream: 'http://udm', ping_interval: 59}", "TS 29.500 5.2.6"},
      {"nrf: {uri: 'http://nrf', ping_interval: 0.5}", "nrf.ping_interval must be 60 seconds or more, or 0"},
      {"home_networks: []", "leave it out"},
      {"home_networks: [{mcc: 1, mnc: 01}]", "MCC must be 3 digits"},
      {"limits: {request_timeout: 5ms}", "number of seconds"},
      {"keys: [{id: 256, scheme: A, file: a.hex}]", "0 to 255"},
      {"keys: [{id: 1, scheme: C, file: a.hex}]", "the scheme must be A"},
      {"keys: [{id: 1, scheme: A}]", "exactly one of file, hex and pkcs11"},
      {"keys: [{id: 1, scheme: A, scheme_id: 12, file: a.hex}]", "is always 1"},
      {"keys: [{id: 1, scheme: A, file: a.hex, network: 00101}]", "such as 001-01"},
      {"keys: [{id: 9, scheme: A, file: absent.pem}]", "key 9 (" + folder.path("absent.pem") + "): cannot be read"},
      {"keys: [{id: 9, scheme: A, file: a.hex}, {id: 9, scheme: 1, file: a.hex}]", "key 9 (" + folder.path("a.hex")},
      {"keys: [{id: 9, scheme: A, file: a.hex}, {id: 9, scheme: 1, file: a.hex}]", "duplicate id"},
      {"keys: [{id: 1, scheme: A, hex:" + hex + "}]", "unknown field 'keys.hex...'"},
      {"keys: [{id: 1, scheme: A, " + hex + "}]", "unknown field"},
      {"keys: [{id: 1, scheme: A, file: " + hex + "}]", "seems to be a key"},
      {"keys: [{id: 1, scheme: A, file: a.hex, passphrase_env: SIDF_TEST_UNSET}]", "not set"},
      {concat("keys: [{id: 1, scheme: mlkem768, hex: ", hex, hex,
              "}, {id: 2, scheme: mlkem768-x25519, scheme_id: 12, hex: ", hex, hex, hex, "}]"),
       "already stands for mlkem768"}};
  for (const auto& mistake : mistakes) {
    EXPECT_HAS(error_of(mistake.first), mistake.second);
    EXPECT_LACKS(error_of(mistake.first), hex.substr(0, 8));
  }
}

TEST_F(ConfigFile, KnowsAPublicKeyBesideItsPrivateOne) {
  const Bytes raw(32, 3);
  const std::string public_key = to_hex(x25519_kem().import_private_key(raw, Backend::openssl)->public_key());
  EXPECT_HAS(
      error_of(concat("keys: [{id: 1, scheme: A, hex: ", to_hex(raw), "}, {id: 2, scheme: A, hex: ", public_key, "}]")),
      "this is the public key of key 1");
}

TEST_F(ConfigFile, WarnsOfAKeyThatOthersCanRead) {
  folder.write("own.hex", std::string(64, '1'));
  const std::string yaml = "keys: [{id: 3, scheme: A, file: own.hex}]";
  EXPECT_TRUE(load(yaml).warnings.empty());
  folder.shell("chmod 644 own.hex");
  EXPECT_HAS(load(yaml).warnings.at(0), "key 3: other users can read " + folder.path("own.hex"));
}

TEST_F(ConfigFile, AReloadNeverDropsProtectionAndNamesWhatNeedsARestart) {
  const Config running = load("sbi: {tls: {cert: a, key: b, client_ca: c}, oauth2: {public_key: d}}");
  const Reload plan = plan_reload(
      running, load("sbi: {listen: 127.0.0.1:1, tls: {cert: a, key: b}}\nops: {}\nthreads: 1\nlog: {level: debug}"));
  EXPECT_EQ(join(plan.needs_restart, " "), "sbi.listen sbi.tls sbi.oauth2 ops threads");
  EXPECT_TRUE(plan.effective.sbi->oauth2 && !plan.effective.sbi->tls->ca.empty() &&
              plan.effective.log.level == log::Level::debug);
  const Reload renewed =
      plan_reload(running, load("sbi: {tls: {cert: new, key: b, client_ca: c}, oauth2: {public_key: d}}"));
  EXPECT_TRUE(renewed.needs_restart.empty());
  EXPECT_EQ(renewed.effective.sbi->tls->cert, folder.path("new"));
}

TEST_F(ConfigFile, AReloadRenewsTheGatewaysTokensAndNeverDropsThemOrOpensSbi) {
  const std::string gateway = "gateway: {listen: 127.0.0.1:1, upstream: 'http://udm'";
  const Config running = load(concat("sbi: off\n", gateway, ", oauth2: {public_key: a}}"));
  const Reload plan = plan_reload(running, load(gateway + "}\nreload_on_change: true"));
  EXPECT_EQ(join(plan.needs_restart, " "), "sbi gateway.oauth2");
  EXPECT_TRUE(!plan.effective.sbi && plan.effective.gateway->oauth2 && plan.effective.reload_on_change);
  const Reload renewed = plan_reload(running, load(concat("sbi: off\n", gateway, ", oauth2: {public_key: b}}")));
  EXPECT_EQ(renewed.effective.gateway->oauth2->key_files.at(0), folder.path("b"));
}

}  // namespace
}  // namespace sidf::test

#include "server/config/guards.hpp"

#include "base/errors.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

using namespace server;

/// The refusal, or "serves" and the warnings. Nothing is bound.
std::string verdict(const std::string& yaml, const std::string& key = std::string(64, '1')) {
  const Folder folder;
  try {
    return "serves: " + join(check_guards(load_config(
                                 folder.write("c.yaml", concat(yaml, "\nkeys: [{id: 8, scheme: A, hex: ", key, "}]")))),
                             "; ");
  } catch (const SetupError& error) {
    return error.what();
  }
}

TEST(Guards, AnOpenListenerThatDeconcealsNeedsAuthentication) {
  for (const std::string exposed :
       {"sbi: {listen: 0.0.0.0:1}", "sbi: {listen: '[::]:1'}", "sbi: {listen: 192.0.2.1:1, tls: {cert: a, key: b}}",
        "ops: {listen: 0.0.0.0:1, api: true}", "gateway: {listen: 0.0.0.0:1, upstream: 'http://udm'}",
        "sbi: {oauth2: {public_key: a}}\ngateway: {listen: 0.0.0.0:1, upstream: 'http://udm'}"}) {
    EXPECT_HAS(verdict(exposed), "allow_unauthenticated: true") << exposed;
    EXPECT_HAS(verdict(exposed + "\nallow_unauthenticated: true"), "serves: the ") << exposed;
  }
  for (const char* safe : {"sbi: {listen: 127.0.0.50:1}", "sbi: {listen: '[::1]:1'}", "sbi: {listen: localhost:1}",
                           "ops: {listen: 0.0.0.0:1}", "sbi: {listen: 0.0.0.0:1, tls: {cert: a, key: b, client_ca: c}}",
                           "sbi: {listen: 0.0.0.0:1, oauth2: {public_key: a}}",
                           "sbi: {oauth2: {public_key: a}}\nops: {listen: 0.0.0.0:1, api: true}"}) {
    EXPECT_HAS(verdict(safe), "serves") << safe;
  }
}

TEST(Guards, APublishedKeyStaysOnLoopback) {
  const std::string mutual = "sbi: {listen: 0.0.0.0:1, tls: {cert: a, key: b, client_ca: c}}";
  EXPECT_HAS(verdict(mutual, private_a), "published test keys (id 8)");
  // X25519 ignores the lowest bits, so this is the same key.
  EXPECT_HAS(verdict(mutual, "c0" + std::string(private_a).substr(2)), "published test keys (id 8)");
  EXPECT_HAS(verdict(mutual + "\nallow_test_keys: true", private_a), "serves: PUBLIC TEST KEYS");
  EXPECT_HAS(verdict("ops: {listen: 0.0.0.0:1}", private_a), "serves: PUBLIC TEST KEYS");
}

/// Stands for a key whose private half is not ours to ship.
class PublicHalfOnly final : public PrivateKey {
 public:
  using PrivateKey::PrivateKey;
  void decapsulate(DecapsulationBatch /*batch*/) const override {}
};

TEST(Guards, TheKeysOfDockerOpen5gsWarnAndStillStart) {
  const Folder folder;
  Config config = load_config(folder.write("c.yaml", "sbi: {listen: 0.0.0.0:1, oauth2: {public_key: a}}"));
  std::vector<Key> keys;
  keys.emplace_back(
      KeyName{1, Scheme::profile_a}, std::nullopt,
      std::make_unique<PublicHalfOnly>(from_hex("28ea6090c84ba15d44cb19123a5d1a28c1aa560af6cad33f12afa660b821fa13")),
      "");
  keys.emplace_back(
      KeyName{2, Scheme::profile_b}, std::nullopt,
      std::make_unique<PublicHalfOnly>(from_hex("03d7eb7f7c043c6a2e7d217750d8c93371bf32178c6c0348620e76202daf1bdc35")),
      "");
  config.keys = std::make_shared<const KeySet>(std::move(keys), std::vector<ServedNetwork>());
  EXPECT_HAS(join(check_guards(config), "; "), "PUBLIC TEST KEYS IN USE (id 1, 2)");
}

TEST(Guards, OpsIsNoWayRoundTls) {
  EXPECT_HAS(verdict("sbi: {tls: {cert: a, key: b}}\nops: {api: true}\nallow_unauthenticated: true"),
             "a way round sbi.tls");
}

TEST(Guards, ListenersMayNotShareAnAddress) {
  EXPECT_HAS(verdict("ops: {listen: 0.0.0.0:7777}"), "sbi and ops both listen");
}

TEST(Guards, AGatewaysTokensCountForItAlone) {
  const auto gateway = [](const char* more) {
    return concat("gateway: {listen: 0.0.0.0:1, upstream: 'http://udm', oauth2: {public_key: a", more, "}}\n");
  };
  EXPECT_HAS(verdict(gateway("") + "sbi: off\nops: {listen: 127.0.0.1:7777}"),
             "serves: the gateway listener on 0.0.0.0:1 has no TLS");
  EXPECT_HAS(verdict(gateway("") + "sbi: {listen: 0.0.0.0:2}"), "set sbi.tls.client_ca or sbi.oauth2");
  EXPECT_HAS(verdict(gateway("") + "sbi: off\nops: {api: true}"), "a way round sbi: off");
  EXPECT_HAS(verdict(gateway(", bind_to_certificate: true")), "set gateway.tls.client_ca");
}

}  // namespace
}  // namespace sidf::test

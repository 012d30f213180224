#include "keyring/hsm/faulty_hsm.hpp"
#include "support/credentials.hpp"
#include "support/mock_server.hpp"

namespace sidf::test {
namespace {

class ListeningNrf {
 public:
  std::string setting() const { return concat("nrf: {uri: 'http://127.0.0.1:", server_.port(), "'}\n"); }

  /// Waits until the last profile and the last heartbeat both have this status.
  bool hears(const std::string& status) const {
    return eventually([&] {
      std::string profile;
      std::string heartbeat;
      for (const Http2Message& asked : server_.requests())
        (asked.header(":method") == "PUT" ? profile : heartbeat) = asked.body;
      return !heartbeat.empty() && json_at(heartbeat, "/0/value") == status &&
             json_at(profile, "/nfStatus") == status && json_at(profile, "/nfServices/0/nfServiceStatus") == status;
    });
  }

 private:
  MockServer server_{[](const Http2Message&) { return reply(200, R"({"heartBeatTimer":1})"); }};
};

TEST(Readiness, TheNrfHearsOfAnAuditTrailThatFailsAndOfItsReturn) {
  const ListeningNrf nrf;
  const Folder folder;
  folder.shell("ln -s /dev/full audit.jsonl");
  const Server server(folder, lab_config() + nrf.setting() + "audit: {file: audit.jsonl}");
  expect_problem(Http2Client(server.sbi()).deconceal(suci_a), 503, "SYSTEM_FAILURE");
  EXPECT_TRUE(server.becomes_ready(false) && nrf.hears("SUSPENDED"));
  folder.shell("rm audit.jsonl");
  EXPECT_TRUE(server.becomes_ready() && nrf.hears("REGISTERED"));
}

TEST(Readiness, WithoutKeysItRestsOnTheNullScheme) {
  const Folder folder;
  const std::string listeners = "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0}\n";
  Server server(folder, listeners);
  EXPECT_TRUE(server.becomes_ready());
  ASSERT_TRUE(server.reload(listeners + "refuse: [null_scheme]"));
  EXPECT_TRUE(server.becomes_ready(false));
}

TEST(Readiness, AGatewayAloneIsReadyAndHasNoSbi) {
  const Folder folder;
  const ReservedPort upstream;
  const Server server(folder, concat("sbi: off\nops: {listen: 127.0.0.1:0}\ngateway: {listen: 127.0.0.1:0, upstream: "
                                     "'http://127.0.0.1:",
                                     upstream.number(), "'}\n", vector_keys_yaml()));
  EXPECT_TRUE(server.becomes_ready());
  EXPECT_LACKS(server.log(), "sbi listening");
  EXPECT_LACKS(http1(server.ops(), "GET", "/metrics").body, "sbi");
}

class HsmReadiness : public FaultyHsm {
 protected:
  std::string settings(const std::string& sbi = "") const {
    return concat("sbi: {listen: 127.0.0.1:0", sbi, "}\nops: {listen: 127.0.0.1:0}\nkeys:\n",
                  entry(1, "A", "object=a"));
  }

  void lose_hsm() const { inject("derive_status", CKR_DEVICE_REMOVED); }
  void bring_hsm_back() const { mend("derive_status"); }
};

TEST_F(HsmReadiness, EndsWithTheLastKeyAndReturnsWithNoRequest) {
  const ListeningNrf nrf;
  Server server(folder, settings() + nrf.setting(), {"env", environment()});
  EXPECT_TRUE(shows_up(server, 1));
  lose_hsm();
  EXPECT_TRUE(server.becomes_ready(false) && nrf.hears("SUSPENDED") && server.logs("not ready: no key is usable"));
  EXPECT_TRUE(shows_up(server, 0));
  bring_hsm_back();
  EXPECT_TRUE(server.becomes_ready() && nrf.hears("REGISTERED"));
  EXPECT_TRUE(shows_up(server, 1));

  ASSERT_TRUE(server.reload(concat(settings(), "- {id: 2, scheme: B, hex: ", private_b, "}\n", nrf.setting())));
  lose_hsm();
  expect_problem(Http2Client(server.sbi()).deconceal(suci_a), 503, "SYSTEM_FAILURE");
  EXPECT_TRUE(shows_up(server, 0));
  EXPECT_EQ(server.metric("sidf_ready"), 1) << "the other key still serves";
}

TEST_F(HsmReadiness, ALostHsmHoldsUpNoRenewalAndAChangeOfKeysWaitsForIt) {
  make_signing_key(folder, "nrf", "EC");
  const std::string first = "reload_on_change: true\n" + settings(", oauth2: {public_key: nrf.pub}");
  Server server(folder, first, {"env", environment()});
  lose_hsm();
  ASSERT_FALSE(server.reload(first));
  make_signing_key(folder, "nrf", "EC");
  ASSERT_TRUE(server.logs("configuration reloaded"));

  ASSERT_FALSE(server.reload(first + entry(2, "B", "object=b")));
  bring_hsm_back();
  EXPECT_TRUE(server.logs("key 2: scheme B"));
}

TEST_F(HsmReadiness, TheUnitRestartsAfterAnyFaultButAWrongPin) {
  const std::string unit = file_text(SIDF_SOURCE_DIR "/packaging/sidf.service");
  EXPECT_LACKS(unit, "RestartPreventExitStatus");
  const auto condition_holds = [&](const std::string& keys) {
    const std::string command = folder.shell(
        concat("sed -n 's|/usr/bin/sidf|" SIDF_PROGRAM "|; s|/etc/sidf/sidf.yaml|", folder.write("unit.yaml", keys),
               "|; s/^ExecCondition=//p' " SIDF_SOURCE_DIR "/packaging/sidf.service"));
    return run({"env", environment(), "sh", "-c", command}).code == 0;
  };
  EXPECT_TRUE(condition_holds(settings()));
  EXPECT_TRUE(condition_holds(settings() + "audit: {file: absent/audit.jsonl}"));
  EXPECT_TRUE(condition_holds("keys:\n" + entry(1, "A", "token=late")));
  EXPECT_FALSE(condition_holds("keys:\n" + entry(1, "A", "object=a", "pin-value=9999")));
}

}  // namespace
}  // namespace sidf::test

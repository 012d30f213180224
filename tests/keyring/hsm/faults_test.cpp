#include <csignal>

#include "keyring/hsm/faulty_hsm.hpp"
#include "support/steady_load.hpp"

namespace sidf::test {
namespace {

TEST_F(FaultyHsm, APassingFaultIsRetried) {
  const Server server = serve();
  Http2Client client(server.sbi());
  inject("fail_every", 2);
  for (const Case& row : distinct_cases(40, {1, 2}, 5)) expect_answer(row, client.deconceal(row.suci));
  EXPECT_LACKS(server.log(), "HSM is lost");
}

TEST_F(FaultyHsm, OnlyAnAnswerAboutTheInputGives403) {
  const Server server = serve();
  Http2Client client(server.sbi());
  for (const CK_RV status :
       {CKR_DEVICE_ERROR, CKR_DEVICE_MEMORY, CKR_GENERAL_ERROR, CKR_FUNCTION_FAILED, CK_RV{CKR_VENDOR_DEFINED} + 7}) {
    inject("point_status", status);
    for (const char* suci : {suci_a, suci_b}) expect_problem(client.deconceal(suci), 503, "SYSTEM_FAILURE");
    for (const char* point : {"00", "01"}) {
      const std::string small_order = concat("suci-0-274-012-0-1-1-", point, std::string(62 + 26, '0'));
      expect_problem(client.deconceal(small_order), 403, "INVALID_SCHEME_OUTPUT");
    }
  }
  inject("point_status", CKR_MECHANISM_PARAM_INVALID);
  expect_problem(client.deconceal(suci_a), 403, "INVALID_SCHEME_OUTPUT");
  expect_problem(client.deconceal(suci_b), 503, "SYSTEM_FAILURE");  // sidf has checked that point itself
  mend("point_status");
  expect_serving(server);
  EXPECT_LACKS(server.log(), "HSM is lost") << "one SUCI must not stop the others";

  inject("value_status", CKR_ARGUMENTS_BAD);
  expect_problem(client.deconceal(suci_a), 503, "SYSTEM_FAILURE");
  mend("value_status");
  EXPECT_TRUE(recovers(client));
}

TEST_F(FaultyHsm, AllKeysAndReloadsShareALimitOfSessions) {
  for (const CK_ULONG limit : {4UL, 1UL}) {
    inject("session_limit", limit);
    const std::size_t refused_before = calls("session refused");
    Server server = serve();
    const SteadyLoad load(server.sbi(), distinct_cases(90, {1, 2, 30}, 7));
    EXPECT_TRUE(load.advances());
    EXPECT_TRUE(server.reload(config()));
    EXPECT_TRUE(load.advances());
    EXPECT_GT(calls("session refused"), refused_before);
    EXPECT_LACKS(server.log(), "an HSM");
  }
}

TEST_F(FaultyHsm, AReloadHasANewPinJudgedAndLosesNoRequest) {
  Server server = serve();
  {
    const SteadyLoad load(server.sbi(), distinct_cases(60, {1, 2, 30}));
    EXPECT_TRUE(load.advances());
    folder.write("pin", "4321");
    EXPECT_FALSE(server.reload(config()));
    EXPECT_HAS(server.log(), "PIN is incorrect");
    EXPECT_EQ(calls("wrong PIN"), 1);
    EXPECT_TRUE(load.advances());
  }
  change_pin("1234", "4321");
  EXPECT_TRUE(server.reload(config()));
  interrupt(server, "an HSM is lost");
  Http2Client client(server.sbi());
  EXPECT_TRUE(recovers(client));
  EXPECT_EQ(calls("wrong PIN"), 1);
}

TEST_F(FaultyHsm, AReloadWithTheSamePinDoesNotLogInAgain) {
  Server server = serve();
  EXPECT_TRUE(server.reload(config()));
  expect_serving(server);
  EXPECT_EQ(calls("login"), 1);
}

TEST_F(FaultyHsm, ALaterKeysOtherPinIsNeverTriedAndOnlyWarns) {
  const Outcome outcome = check(entry(1, "A", "object=a") + entry(2, "B", "object=b", "pin-value=9999"));
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_HAS(outcome.err, "only the first is used");
  EXPECT_EQ(calls("wrong PIN"), 0);
}

TEST_F(FaultyHsm, ARefusedPinIsTriedOnceForAllKeys) {
  Server server = serve();
  Http2Client client(server.sbi());
  change_pin("1234", "4321");
  interrupt(server, "refused the PIN");
  const std::vector<Case> cases = distinct_cases(3, {1, 2, 30});
  await_probes();
  for (const Case& row : cases) EXPECT_EQ(client.deconceal(row.suci).status(), 503);
  EXPECT_FALSE(server.reload(config()));
  EXPECT_HAS(server.log(), "refused this PIN before");
  EXPECT_EQ(calls("wrong PIN"), 1);

  folder.write("pin", "4321");
  EXPECT_TRUE(server.reload(config()));
  expect_answers(client, cases);
}

TEST_F(FaultyHsm, APinThatTheHsmCountsAsWrongIsTriedOnceWhateverTheStatus) {
  const Server server = serve();
  inject("wrong_pin_status", CKR_DEVICE_ERROR);
  change_pin("1234", "4321");
  interrupt(server, "refused the PIN");
  await_probes();
  EXPECT_EQ(calls("wrong PIN"), 1);
}

TEST_F(FaultyHsm, SidfDoesNotSpendTheLastTryOfAPinByItself) {
  const Server server = serve();
  Http2Client client(server.sbi());
  inject("final_try");
  interrupt(server, "one more wrong PIN would lock the HSM");
  await_probes();
  EXPECT_EQ(calls("login"), 1);
  mend("final_try");
  EXPECT_TRUE(recovers(client));
}

TEST_F(FaultyHsm, ServeWaitsForAnHsmThatIsLate) {
  folder.shell("mv store away; mkdir store");
  inject("initialize_status", CKR_FUNCTION_FAILED);
  EXPECT_EQ(check_both().code, 2);
  Process server = start(config() + "log: {format: json}\n");
  EXPECT_TRUE(says(server, "cannot be initialised"));
  EXPECT_TRUE(json_at(lines_of(server.err()).at(0), "/message").starts_with("waiting for an HSM"));
  mend("initialize_status");
  EXPECT_TRUE(says(server, "no HSM matches the PKCS#11 URI\""));
  folder.shell("rmdir store; mv away store");
  EXPECT_TRUE(says(server, "sbi listening"));
  server.signal(SIGTERM);
  EXPECT_EQ(server.wait(), 0);
}

TEST_F(FaultyHsm, AFailingHsmIsWaitedForAtEveryStepUntilSigterm) {
  for (const char* fault : {"session_limit", "login_status", "find_status", "attribute_status", "derive_status",
                            "value_status", "hang_in_initialize"}) {
    SCOPED_TRACE(fault);
    inject(fault, std::string_view(fault).ends_with("status") ? CKR_DEVICE_ERROR : 0);
    Process server = start(config());
    EXPECT_TRUE(eventually([&] { return calls("hanging") != 0 || !server.running() || !server.err().empty(); }));
    EXPECT_TRUE(calls("hanging") != 0 || says(server, "waiting for an HSM"));
    server.signal(SIGTERM);
    EXPECT_EQ(server.wait(), 0) << server.err();
    mend(fault);
  }
}

TEST_F(FaultyHsm, ServeDoesNotWaitForWhatOnlyTheOperatorCanMend) {
  for (const std::string& key : {entry(1, "A", "object=a", "pin-value=98765"), entry(1, "A", "object=c"),
                                 entry(1, "A", "object=b"), entry(1, "A", "tokn=hn")}) {
    EXPECT_EQ(start("sbi: {listen: 127.0.0.1:0}\nkeys:\n" + key).wait(), 2) << key;
  }
  EXPECT_EQ(calls("wrong PIN"), 1);
}

TEST_F(FaultyHsm, SessionsAndSecretsAreOfTheKindThatTheHsmWants) {
  inject("only_private");
  for (const char* fault : {"only_read_write", "only_read_only"}) {
    inject(fault);
    const Server server = serve();
    Http2Client client(server.sbi());
    expect_answers(client, distinct_cases(20, {1, 2}));
    mend(fault);
  }
}

TEST_F(FaultyHsm, CheckTellsASecretThatIsHeldBackFromAKeyThatMayNotDerive) {
  const std::vector<std::tuple<const char*, CK_RV, const char*>> rows = {
      {"only_sensitive", CKR_ATTRIBUTE_VALUE_INVALID, "releases no derived secret"},
      {"only_sensitive", CKR_VENDOR_DEFINED + 20, "releases no derived secret"},
      {"value_status", CKR_ATTRIBUTE_SENSITIVE, "releases no derived secret"},
      {"derive_status", CKR_KEY_FUNCTION_NOT_PERMITTED, "needs CKA_DERIVE"},
      {"derive_status", CKR_DEVICE_ERROR, "ECDH in the HSM failed"}};
  for (const auto& row : rows) {
    inject(std::get<0>(row), std::get<1>(row));
    const Outcome outcome = check_both();
    EXPECT_EQ(outcome.code, 2);
    EXPECT_HAS(outcome.err, std::get<2>(row));
    mend(std::get<0>(row));
  }
}

}  // namespace
}  // namespace sidf::test

#include <csignal>

#include "support/server.hpp"
#include "support/steady_load.hpp"

namespace sidf::test {
namespace {

TEST(Lifecycle, SigtermSendsGoawayAndFinishesWhatWasAccepted) {
  const Folder folder;
  Server server(folder, lab_config() + "threads: 1\ncrypto_backend: openssl");
  Http2Client idle(server.sbi());
  Http2Client busy(server.sbi());
  ASSERT_EQ(idle.get("/readyz").status(), 200);
  ASSERT_EQ(busy.get("/readyz").status(), 200);
  const std::string batch = batch_body(std::vector<Case>(400, {.suci = suci_b}));
  std::size_t opened = 0;
  for (int i = 0; i < 10; ++i)
    busy.submit(request("POST", batch_path, batch),
                [&](const Http2Message& answer) { opened += count_of(answer.body, vector_supi); });
  busy.send_pending();
  server.process().signal(SIGTERM);
  busy.finish();
  EXPECT_EQ(opened, 4000);
  for (Http2Client* client : {&busy, &idle}) {
    client->run_until([] { return false; });
    EXPECT_TRUE(client->goaway_received());
  }
  EXPECT_EQ(server.process().wait(), 0);
}

TEST(Lifecycle, IsNotReadyButServesDuringTheDrainDelay) {
  const Folder folder;
  Server server(folder, lab_config() + "drain_delay: 600");
  server.process().signal(SIGTERM);
  ASSERT_TRUE(server.logs("draining"));
  EXPECT_EQ(Http2Client(server.sbi()).get("/readyz").status(), 503);
  EXPECT_EQ(http1(server.ops(), "GET", "/readyz").status(), 503);
  EXPECT_EQ(http1(server.ops(), "GET", "/healthz").status(), 200);
  expect_serving(server);
  EXPECT_EQ(server.stop(), 0) << "a second signal ends the delay";
}

TEST(Lifecycle, StalledClientsDoNotHoldUpTheExit) {
  const Folder folder;
  Server server(folder, lab_config() + "limits: {request_timeout: 1}");
  const RawClient silent(server.sbi());
  const RawClient silent_on_ops(server.ops());
  Http2Client half_sent(server.sbi());
  half_sent.submit(
      deconceal_request(suci_a), [](const Http2Message&) {}, true);
  ASSERT_EQ(half_sent.get("/healthz").status(), 200);
  EXPECT_EQ(server.stop(), 0);
}

TEST(Lifecycle, ExitsWith2IfItCannotListen) {
  const Folder folder;
  const FileDescriptor taken = listen_on(0);
  const Outcome outcome =
      run_sidf({"serve", "-c", folder.write("c.yaml", concat("sbi: {listen: 127.0.0.1:", port_of(taken), "}"))});
  EXPECT_EQ(outcome.code, 2);
  EXPECT_HAS(outcome.err, "Address already in use");
}

TEST(Reload, NoRequestFailsWhileKeysComeAndGoOrTheFileIsBroken) {
  const Folder folder;
  const std::string listeners =
      concat("sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0}\nthreads: 2\nkeys:\n- {id: 1, scheme: A, hex: ",
             private_a, "}\n");
  const std::string with_key_2 = concat(listeners, "- {id: 2, scheme: B, hex: ", private_b, "}\n");
  Server server(folder, listeners);
  const SteadyLoad load(server.sbi(), distinct_cases(100, {1}, 9));
  Http2Client probe(server.sbi());
  for (int round = 0; round < 4; ++round) {
    ASSERT_TRUE(server.reload(with_key_2));
    EXPECT_EQ(probe.deconceal(suci_b).status(), 200);
    ASSERT_TRUE(load.advances());
    ASSERT_FALSE(server.reload(round % 2 == 0 ? "" : listeners + "- {id: 2, scheme: B, file: absent.pem}"));
    EXPECT_EQ(probe.deconceal(suci_b).status(), 200);
    EXPECT_TRUE(eventually([&] { return server.metric("sidf_last_reload_successful") == 0; }));
    ASSERT_TRUE(server.reload(listeners));
    EXPECT_EQ(probe.deconceal(suci_b).status(), 403);
  }
  EXPECT_HAS(server.log(), "absent.pem): cannot be read");
  EXPECT_EQ(server.metric(R"(sidf_reloads_total{result="failed"})"), 4);
  EXPECT_EQ(server.metric(R"(sidf_reloads_total{result="ok"})"), 8);
}

TEST(Reload, TakesHomeNetworksAndNamesWhatNeedsARestart) {
  const Folder folder;
  Server server(folder, lab_config());
  ASSERT_TRUE(server.reload(lab_config() + "home_networks: [{mcc: 001, mnc: 01}]\nthreads: 7"));
  expect_problem(Http2Client(server.sbi()).deconceal(suci_a), 404, "USER_NOT_FOUND");
  EXPECT_HAS(server.log(), "need a restart: threads");
}

TEST(Log, HoldsNoIdentityOrKeyByDefaultAndLimitsFailures) {
  const Folder folder;
  Server server(folder, lab_config() + "log: {level: debug}");
  {
    Http2Client client(server.sbi());
    expect_answers(client, distinct_cases(1000, {1}, 1));
    client.deconceal(suci_a);
    client.get(concat("/", suci_a));
  }
  server.stop();
  EXPECT_HAS(server.log(), "PUBLIC TEST KEYS");
  EXPECT_HAS(server.log(), "key 1 fails the tag check");
  EXPECT_LT(count_of(server.log(), "SUCI refused"), 200);
  for (const char* secret : {"imsi-", "suci-", private_a, private_b}) EXPECT_LACKS(server.log(), secret);
}

TEST(Log, IsOneJsonObjectALineWhateverASuciHolds) {
  const Folder folder;
  Server server(folder, lab_config() + "log: {level: debug, format: json, identities: true}");
  Http2Client(server.sbi()).deconceal("suci-\"}\n{\"level\":\"forged\x1b{}%v");
  expect_serving(server);
  server.stop();
  for (const std::string& line : lines_of(server.log()))
    EXPECT_HAS(" debug info warning ", concat(" ", json_at(line, "/level"), " "));
  EXPECT_HAS(server.log(), "forged");
  EXPECT_HAS(server.log(), vector_supi);
}

}  // namespace
}  // namespace sidf::test

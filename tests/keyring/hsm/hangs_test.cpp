// A hang takes seconds to count as one, so a test that has several waits for them side by side.
#include <csignal>
#include <list>

#include "keyring/hsm/faulty_hsm.hpp"
#include "keyring/hsm/nss.hpp"

namespace sidf::test {
namespace {

/// A command that leaves a hung call behind ends by force. With this argument of `env` it gives the exit code that
/// users get, and not forced_exit_code.
constexpr const char* as_for_users = "--unset=SIDF_FORCED_EXIT_CODE";
constexpr const char* with_ops = "ops: {listen: 127.0.0.1:0}\n";

std::ptrdiff_t threads_of(Server& server) {
  return std::distance(std::filesystem::directory_iterator(concat("/proc/", server.process().pid(), "/task")), {});
}

TEST_F(FaultyHsm, ALossAndItsEndShowWithNoRequest) {
  const Server server(folder, config() + with_ops, {"env", environment()});
  EXPECT_TRUE(shows_up(server, 1));
  inject("derive_status", CKR_DEVICE_REMOVED);
  EXPECT_TRUE(server.logs("an HSM is lost: hn: "));
  EXPECT_TRUE(shows_up(server, 0));
  mend("derive_status");
  EXPECT_TRUE(server.logs("an HSM is back: hn"));
  EXPECT_TRUE(shows_up(server, 1));
  expect_serving(server);
}

TEST_F(FaultyHsm, AHangIsALossOfThatHsmAlone) {
  const NssStore nss;
  const std::string others = concat("sbi: {listen: 127.0.0.1:0}\nthreads: 1\nlimits: {request_timeout: 60}\n", with_ops,
                                    "keys:\n", nss.entry(27), "- {id: 30, scheme: A, hex: ", private_a, "}\n");
  Server server(folder, others + entry(1, "A", "object=a") + entry(2, "B", "object=b"),
                {"env", environment(), nss.environment()});
  server.allow_forced_stop();
  const std::ptrdiff_t threads_before = threads_of(server);
  Http2Client client(server.sbi());
  inject("hang_in_derive");
  inject("hang_in_close");
  std::size_t refused = 0;
  for (const Case& row : distinct_cases(60, {1, 2})) {
    client.submit(deconceal_request(row.suci), [&](const Http2Message& answer) {
      expect_problem(answer, 503, "SYSTEM_FAILURE");
      ++refused;
    });
  }
  const std::vector<Case> mixed = distinct_cases(12, {1, 27, 30});
  std::string results;
  client.submit(request("POST", batch_path, batch_body(mixed)),
                [&](const Http2Message& answer) { results = answer.body; });
  ASSERT_TRUE(eventually([&] {
    client.step(1ms);
    return calls("hanging") >= 8;
  }));
  for (const Case& row : distinct_cases(4, {27, 30})) expect_answer(row, client.deconceal(row.suci));
  EXPECT_EQ(refused, 0) << "the other keys must not wait for the deadline";

  client.finish();
  for (std::size_t i = 0; i < mixed.size(); ++i)
    EXPECT_EQ(json_at(results, concat("/results/", i, "/supi")), i % 3 == 0 ? "" : mixed[i].supi);
  EXPECT_TRUE(server.logs("an HSM is lost: hn: it hangs"));
  EXPECT_TRUE(shows_up(server, 0));
  EXPECT_EQ(server.metric("sidf_hsm_up{hsm=\"nss\"}"), 1);
  for (const Case& row : distinct_cases(40, {1, 2})) expect_problem(client.deconceal(row.suci), 503, "SYSTEM_FAILURE");
  EXPECT_LE(threads_of(server), threads_before + 16 + 8);

  EXPECT_TRUE(server.reload(others));
  EXPECT_TRUE(shows_up(server, -1));
  expect_answers(client, distinct_cases(20, {27, 30}));
}

TEST_F(FaultyHsm, RemovingAKeyDoesNotWaitForItsSessionsToClose) {
  Server server = serve();
  Http2Client client(server.sbi());
  expect_serving(server);
  inject("hang_in_close");
  EXPECT_TRUE(server.reload(lab_config()));
  EXPECT_TRUE(eventually([&] { return calls("hanging") != 0; }));
  expect_answers(client, distinct_cases(20, {1, 27}));
  EXPECT_TRUE(server.reload(lab_config()));
  inject("hang_in_unload");
  EXPECT_EQ(server.stop(), forced_exit_code) << "a call that still hangs must show";
  server.allow_forced_stop();
  EXPECT_EQ(calls("on the main thread"), 0);
}

TEST(HangingHsm, EveryStepOfAReconnectionHasADeadlineAndNeedsNoRequest) {
  struct Service : FaultyStore {
    explicit Service(const char* step) : hang(concat("hang_in_", step)) {}

    std::string hang;
    Server server{folder, config() + with_ops, {"env", environment()}};
  };
  std::list<Service> services;
  for (const char* step : {"close", "open", "login", "find", "finalize", "initialize"}) services.emplace_back(step);
  for (const Service& service : services) {
    service.inject(service.hang);
    service.inject("derive_status", CKR_DEVICE_REMOVED);
  }
  const Case in_file = distinct_cases(1, {27})[0];
  for (const Service& service : services) {
    SCOPED_TRACE(service.hang);
    EXPECT_TRUE(service.server.logs("an HSM is lost: hn: it hangs"));
    EXPECT_TRUE(service.shows_up(service.server, 0));
    expect_answer(in_file, Http2Client(service.server.sbi()).deconceal(in_file.suci));
    service.mend("derive_status");
    service.mend(service.hang);
  }
  for (const Service& service : services) {
    SCOPED_TRACE(service.hang);
    EXPECT_TRUE(service.server.logs("an HSM is back: hn"));
    expect_serving(service.server);
  }
}

TEST_F(FaultyHsm, AnHsmIsBackAlthoughItsHungCallsNeverReturn) {
  Server server(folder, config() + "limits: {request_timeout: 60}\n", {"env", environment()});
  server.allow_forced_stop();
  Http2Client client(server.sbi());
  inject("stuck_in_suci");
  Process command(
      {"env", as_for_users, environment(), SIDF_PROGRAM, "deconceal", "-c", folder.path("sidf.yaml"), suci_a});
  ASSERT_TRUE(eventually([&] { return calls("hanging") == 1; }));
  for (const Case& row : distinct_cases(8, {1, 2}))
    client.submit(deconceal_request(row.suci),
                  [](const Http2Message& answer) { expect_problem(answer, 503, "SYSTEM_FAILURE"); });
  client.finish();
  mend("stuck_in_suci");
  EXPECT_TRUE(recovers(client));
  expect_answers(client, distinct_cases(30, {1, 2}));
  EXPECT_EQ(command.wait(), 1);
  EXPECT_HAS(command.err(), "out of service");
}

TEST_F(FaultyHsm, AHangFailsAReloadOrACheckInBoundedTime) {
  struct Check : FaultyStore {
    explicit Check(std::string_view hanging_step) : step(hanging_step) {
      inject("hang_in_" + step);
      process.emplace(std::vector<std::string>{"env", as_for_users, environment(), SIDF_PROGRAM, "check", "-c",
                                               folder.write("sidf.yaml", config())});
    }

    std::string step;
    std::optional<Process> process;
  };
  std::list<Check> checks;
  for (const char* step : {"load", "initialize", "login", "derive", "close", "unload"}) checks.emplace_back(step);

  const std::string ports = concat("sbi: {listen: 127.0.0.1:0}\n", with_ops);
  const std::string files_only = ports + "keys:\n- {id: 1, scheme: A, hex: " + private_a + "}\n";
  Server server(folder, files_only, {"env", environment()});
  server.allow_forced_stop();  // a job that was given up holds its connection for some seconds more
  inject("hang_in_find");
  EXPECT_FALSE(server.reload(config() + with_ops));
  EXPECT_HAS(server.log(), "hangs: no answer for 10 s");
  expect_serving(server);
  EXPECT_TRUE(server.reload(files_only));
  mend("hang_in_find");
  EXPECT_TRUE(server.reload(config() + with_ops));
  EXPECT_TRUE(shows_up(server, 1));

  for (Check& one : checks) {
    SCOPED_TRACE(one.step);
    const bool checked = one.step == "close" || one.step == "unload";
    EXPECT_EQ(one.process->wait(), checked ? 0 : 2);
    EXPECT_HAS(one.process->out() + one.process->err(), checked ? ": ok, 4 keys" : "hangs: no answer");
    EXPECT_EQ(one.calls("on the main thread"), 0);
  }
}

TEST_F(FaultyHsm, ACommandClosesItsSessionsBeforeItEnds) {
  EXPECT_EQ(check_both().code, 0);
  EXPECT_EQ(calls("closed"), 1);
}

TEST_F(FaultyHsm, ASlowHsmUnderLoadDoesNotCountAsHung) {
  const Server server(folder, config() + "limits: {request_timeout: 60}\n", {"env", environment()});
  Http2Client client(server.sbi());
  // With the check of each new session, the last of these waits its turn for longer than a call may hang.
  inject("one_at_a_time", 270);
  expect_answers(client, distinct_cases(16, {1}));
  mend("one_at_a_time");  // or a slow probe could outlast the second that sidf waits for it at the end
  EXPECT_LACKS(server.log(), "an HSM");
}

}  // namespace
}  // namespace sidf::test

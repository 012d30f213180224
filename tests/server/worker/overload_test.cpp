#include <list>
#include <map>

#include "support/server.hpp"

namespace sidf::test {
namespace {

TEST(Overload, AFullQueueRefusesTheGreedyAndServesTheModest) {
  const Folder folder;
  const Server server(folder, lab_config() + "threads: 1\ncrypto_backend: openssl\nlimits: {queue: 64}");
  Http2Client greedy(server.sbi());
  Http2Client modest(server.sbi());
  std::map<int, int> statuses;
  for (int i = 0; i < 3000; ++i) {
    greedy.submit(deconceal_request(suci_b), [&](const Http2Message& answer) {
      ++statuses[answer.status()];
      if (answer.status() == 200) return;
      expect_problem(answer, 503, "NF_CONGESTION");
      EXPECT_EQ(answer.header("retry-after"), "1");
    });
  }
  while (greedy.open() && greedy.in_flight() != 0) {
    greedy.step(1ms);
    ASSERT_EQ(modest.deconceal(suci_a).status(), 200);
    ASSERT_EQ(modest.get("/healthz").status(), 200);
    ASSERT_EQ(http1(server.ops(), "GET", "/healthz").status(), 200);
  }
  EXPECT_GT(statuses[200], 0);
  EXPECT_GT(statuses[503], 0);
  EXPECT_EQ(statuses[200] + statuses[503], 3000);
  EXPECT_EQ(greedy.deconceal(suci_b).status(), 200);
}

TEST(Overload, ConnectionsPastTheLimitAreToldSoAndStillGetHealthChecks) {
  const Folder folder;
  const Server server(folder, lab_config() + "limits: {connections: 3}");
  std::list<Http2Client> admitted;
  for (int i = 0; i < 3; ++i) ASSERT_EQ(admitted.emplace_back(server.sbi()).deconceal(suci_a).status(), 200);
  expect_problem(Http2Client(server.sbi()).deconceal(suci_a), 503, "NF_CONGESTION");
  EXPECT_EQ(Http2Client(server.sbi()).get("/healthz").status(), 200);
  admitted.pop_back();
  EXPECT_TRUE(eventually([&] { return server.metric(R"(sidf_connections{listener="sbi"})") == 2; }));
  expect_serving(server);
}

TEST(Overload, StreamsPastTheLimitAreRefused) {
  const Folder folder;
  const Server server(folder, lab_config() + "limits: {streams: 5}");
  Http2Client client(server.sbi());
  int refused = 0;
  // All are sent before the server's SETTINGS can have arrived.
  for (int i = 0; i < 20; ++i)
    client.submit(
        deconceal_request(suci_a), [&](const Http2Message& answer) { refused += answer.status() == 0 ? 1 : 0; }, true);
  client.run_until([&] { return refused == 15; });
  EXPECT_EQ(client.in_flight(), 5);
}

TEST(Overload, UnfinishedBodiesAreBoundedTogether) {
  const Folder folder;
  const Server server(folder, lab_config() + "threads: 2\nlimits: {request_timeout: 100}");
  std::list<Http2Client> clients;
  int congested = 0;
  for (int connection = 0; connection < 6; ++connection) {
    Http2Client& client = clients.emplace_back(server.sbi());
    for (int i = 0; i < 8; ++i) {
      client.submit(
          request("POST", batch_path, std::string(3 << 20, ' ')),
          [&](const Http2Message& answer) { congested += answer.status() == 503 ? 1 : 0; }, true);
    }
  }
  // 24 MiB hold no more than 8 of the 48.
  EXPECT_TRUE(eventually([&] {
    for (Http2Client& client : clients) client.step(1ms);
    return congested >= 40;
  })) << congested;
  expect_serving(server);
#ifndef SIDF_SANITIZED
  EXPECT_LT(server.peak_mib(), 64);
#endif
}

TEST(Overload, CallersLeaveDescriptorsForEachThreadsConnectionsToTheUdm) {
  const Folder folder;
  const ReservedPort absent_udm;
  const Server server(folder,
                      concat(lab_config(), "threads: 4\ngateway: {listen: 127.0.0.1:0, upstream: 'http://127.0.0.1:",
                             absent_udm.number(), "'}"),
                      {"prlimit", "--nofile=1024:1024"});
  const std::string log = server.log();
  constexpr std::string_view warning = "1024 open files allows only ";
  ASSERT_NE(log.find(warning), std::string::npos) << log;
  const int for_each_listener = std::stoi(log.substr(log.find(warning) + warning.size()));
  constexpr int surplus = 64;
  constexpr int on_ops = 128;
  constexpr int to_udm = 4 * 2 * 32;
  EXPECT_LT(2 * (for_each_listener + surplus) + on_ops + to_udm, 1024);
}

TEST(Overload, RunningOutOfDescriptorsPassesOnBothListeners) {
  const Folder folder;
  const Server server(folder, lab_config() + "threads: 1", {"prlimit", "--nofile=48:48"});
  Http2Client earlier(server.sbi());
  expect_serving(server);
  ASSERT_EQ(http1(server.ops(), "POST", deconceal_path, deconceal_request(suci_a).body).status(), 200);
  {
    std::list<RawClient> crowd;
    for (int i = 0; i < 60; ++i) {
      crowd.emplace_back(server.sbi());
      crowd.emplace_back(server.ops());
    }
    EXPECT_TRUE(server.logs("Too many open files"));
    EXPECT_EQ(earlier.deconceal(suci_a).status(), 200);
  }
  EXPECT_TRUE(eventually([&] { return Http2Client(server.sbi()).deconceal(suci_a).status() == 200; }));
  EXPECT_EQ(http1(server.ops(), "GET", "/healthz").status(), 200);
}

}  // namespace
}  // namespace sidf::test

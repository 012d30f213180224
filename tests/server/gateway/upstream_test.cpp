// The gateway's way to the UDM when the network, the UDM or the caller fails. With `timeout: 600`, only the behaviour
// under test can end a wait within the tests' patience.
#include "server/gateway/lab.hpp"

namespace sidf::test {
namespace {

using namespace server;

/// A command to run the binary under, for which `udm.test` has these addresses of 127.0.0.0/24, by nss_wrapper.
std::vector<std::string> with_udm_at(const Folder& folder, const std::vector<int>& hosts) {
  std::string lines;
  for (const int host : hosts) lines += concat("127.0.0.", host, " udm.test\n");
  // AddressSanitizer wants to be loaded first, and allows no deep binding. ThreadSanitizer finds fault with the
  // wrapper's own locks.
  return {"sh",
          "-c",
          R"(ASAN_OPTIONS="$ASAN_OPTIONS:verify_asan_link_order=0" TSAN_OPTIONS="$TSAN_OPTIONS:$0" exec env "$@")",
          "suppressions=" + folder.write("suppressions", "mutex:libnss_wrapper.so\n"),
          "NSS_WRAPPER_DISABLE_DEEPBIND=1",
          "LD_PRELOAD=libnss_wrapper.so",
          "NSS_WRAPPER_HOSTS=" + folder.write("hosts", lines)};
}

MockReply udm_that_acts_by_path(const Http2Message& asked) {
  if (asked.header(":path") == "/freeze") return {MockReply::Action::freeze_connection};
  return asked.header(":path") == "/slow" ? MockReply{MockReply::Action::stay_silent} : reply(200);
}

void ignore_answer(const Http2Message& /*answer*/) {}

TEST(Upstream, IsReachedPastAddressesThatDropSynsOrRefuseAndSoIsTheNrf) {
  const MockServer peer([](const Http2Message&) { return reply(200, "{}"); });
  const FullListener first(peer.port(), 2);
  const FullListener third(peer.port(), 4);
  const Folder folder;
  const Server server(folder,
                      concat(gateway_config(peer.port(), ", timeout: 600", "http", "udm.test"),
                             "nrf: {uri: 'http://udm.test:", peer.port(), "'}"),
                      with_udm_at(folder, {2, 3, 4, 1}));
  EXPECT_EQ(Http2Client(server.gateway()).get("/x").status(), 200);
  // The NRF has two seconds to answer.
  EXPECT_TRUE(eventually([&] { return server.metric("sidf_nrf_registered") == 1; })) << server.log();
}

TEST(Upstream, AnAddressThatConnectsAndSaysNothingIsLeftForTheNext) {
  const MockServer udm(plain_udm);
  const FileDescriptor never_accepting = listen_on(udm.port(), 2);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 1", "http", "udm.test"),
                      with_udm_at(folder, {2, 1}));
  Http2Client client(server.gateway());
  expect_problem(client.get("/x"), 504, "TARGET_NF_NOT_REACHABLE");
  EXPECT_TRUE(eventually([&] { return client.get("/x").status() == 200; }));
}

TEST(Upstream, AnOnlyAddressThatDropsSynsIsGivenUp) {
  const ReservedPort port;
  const FullListener full(port.number(), 2);
  const Folder folder;
  const Server server(folder, gateway_config(port.number(), ", timeout: 600", "http", "127.0.0.2"));
  expect_problem(Http2Client(server.gateway()).get("/x"), 504, "TARGET_NF_NOT_REACHABLE");
  EXPECT_TRUE(server.logs("timed out"));
}

TEST(Upstream, ASilentConnectionIsFoundOutAndWhatItHadNotTakenGoesToTheNext) {
  MockServer udm(udm_that_acts_by_path);
  udm.streams_per_connection = 1;
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client client(server.gateway());
  ASSERT_EQ(client.get("/x").status(), 200);
  client.submit(request("GET", "/freeze"),
                [](const Http2Message& answer) { expect_problem(answer, 504, "TARGET_NF_NOT_REACHABLE"); });
  EXPECT_EQ(client.get("/queued").status(), 200);
  client.finish();
  EXPECT_EQ(udm.requests().size(), 3);
  EXPECT_EQ(udm.connections_accepted(), 2);
  EXPECT_TRUE(server.logs("a PING got no answer"));
}

TEST(Upstream, OneThatIsOnlySlowKeepsItsConnectionAndGetsFewPings) {
  const MockServer udm(udm_that_acts_by_path);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client client(server.gateway());
  const auto start = std::chrono::steady_clock::now();
  const std::int32_t slow = client.submit(request("GET", "/slow"), ignore_answer);
  client.run_until([&] { return udm.pings_received() >= 3; });
  EXPECT_GE(std::chrono::steady_clock::now() - start, 6s) << "two seconds pass between PINGs";
  EXPECT_EQ(client.in_flight(), 1);
  client.cancel(slow);
  client.finish();
  EXPECT_TRUE(eventually([&] { return server.metric("sidf_gateway_upstream_up") == 0; }))
      << "a caller that gives up after so long has seen a failure";
  EXPECT_EQ(client.get("/x").status(), 200);
  EXPECT_EQ(udm.connections_accepted(), 1);
}

TEST(Upstream, CancelledRequestsAreResetOrNeverSent) {
  MockServer udm(udm_that_acts_by_path);
  udm.streams_per_connection = 4;
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client other(server.gateway());
  ASSERT_EQ(other.get("/x").status(), 200);
  int rounds = 0;
  for (const bool by_closing : {false, true}) {
    const std::size_t before = udm.requests().size();
    std::optional<Http2Client> client(server.gateway());
    std::vector<std::int32_t> ids(60);
    for (std::int32_t& id : ids) id = client->submit(request("POST", "/slow", "{}"), ignore_answer);
    ASSERT_EQ(client->get(auth_data_path("suci-broken")).status(), 400) << "so the gateway has all before it";
    ASSERT_TRUE(eventually([&] { return udm.requests().size() == before + 4; }));
    if (by_closing) {
      client.reset();
    } else {
      for (const std::int32_t id : ids) client->cancel(id);
      client->finish();
    }
    EXPECT_EQ(other.get("/x").status(), 200);
    EXPECT_EQ(udm.requests().size(), before + 5);
    EXPECT_EQ(udm.resets_received(), 4 * ++rounds);
  }
  EXPECT_EQ(udm.connections_accepted(), 1);
  EXPECT_TRUE(eventually([&] { return server.metric(R"(sidf_connections{listener="gateway"})") == 1; }));
}

TEST(Upstream, ACallerThatCancelsMuchDoesNotWearOutTheConnectionOfOthers) {
  const MockServer udm(udm_that_acts_by_path);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  {
    Http2Client client(server.gateway());
    for (int i = 0; i < 200; ++i) client.submit(request("GET", "/slow"), ignore_answer);
    client.run_until([&] { return udm.requests().size() == 200; });
  }
  ASSERT_TRUE(eventually([&] { return udm.resets_received() == 200; }));
  EXPECT_EQ(Http2Client(server.gateway()).get("/x").status(), 200);
  EXPECT_EQ(udm.connections_accepted(), 2);
}

}  // namespace
}  // namespace sidf::test

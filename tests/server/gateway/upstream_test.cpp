// The gateway's way to the UDM when the network, the UDM or the caller fails. With `timeout: 600`, only the behaviour
// under test can end a wait within the tests' patience.
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <csignal>
#include <stdexcept>

#include "server/gateway/lab.hpp"
#include "support/preload.hpp"

namespace sidf::test {
namespace {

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

void expect_success(const Http2Message& answer) { EXPECT_EQ(answer.status(), 200) << answer.body; }

/// Returns once the gateway has taken all that the client has submitted, since it answers this request itself.
void catch_up(Http2Client& client) { EXPECT_EQ(client.get(auth_data_path("suci-broken")).status(), 400); }

/// For where the time that passes is itself the fault under test.
void let_time_pass(Http2Client& client, std::chrono::milliseconds time) {
  const auto end = std::chrono::steady_clock::now() + time;
  client.run_until([end] { return std::chrono::steady_clock::now() > end; });
}

/// Waits for a connection, and for the first octets on it.
FileDescriptor accept_caller(const FileDescriptor& listener) {
  pollfd waiting{listener.get(), POLLIN, 0};
  if (::poll(&waiting, 1, std::chrono::milliseconds(patience).count()) != 1) throw std::runtime_error("nobody called");
  FileDescriptor socket(::accept4(listener.get(), nullptr, nullptr, SOCK_CLOEXEC));
  std::array<char, 4096> ignored{};
  EXPECT_GT(::recv(socket.get(), ignored.data(), ignored.size(), 0), 0);
  return socket;
}

void say_on(const FileDescriptor& socket, std::string_view octets) {
  EXPECT_EQ(::send(socket.get(), octets.data(), octets.size(), MSG_NOSIGNAL), std::ssize(octets));
}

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

TEST(Upstream, AnAddressThatConnectsAndSaysNothingCostsNoRequest) {
  const MockServer udm(plain_udm);
  const FileDescriptor never_accepting = listen_on(udm.port(), 2);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600", "http", "udm.test"),
                      with_udm_at(folder, {2, 1}));
  expect_success(Http2Client(server.gateway()).get("/x"));
}

TEST(Upstream, AnAddressThatSpeaksHttp1OrSendsGoawayCostsNoRequest) {
  const MockServer udm(plain_udm);
  const FileDescriptor http1_server = listen_on(udm.port(), 2);
  MockServer leaving(plain_udm, udm.port(), std::nullopt, 3);
  leaving.requests_per_connection = 0;
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600", "http", "udm.test"),
                      with_udm_at(folder, {2, 3, 1}));
  Http2Client client(server.gateway());
  client.submit(request("GET", "/x"), expect_success);
  catch_up(client);
  say_on(accept_caller(http1_server), "HTTP/1.1 400 Bad Request\r\nContent-Length: 0\r\n\r\n");
  client.finish();
  EXPECT_EQ(leaving.connections_accepted(), 1);
}

TEST(Upstream, AnAddressThatGreetsAndThenHangsIsLeftForTheNext) {
  const MockServer udm(plain_udm);
  const MockServer hanging(udm_that_acts_by_path, udm.port(), std::nullopt, 2);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 0.5", "http", "udm.test"),
                      with_udm_at(folder, {2, 1}));
  Http2Client client(server.gateway());
  ASSERT_TRUE(eventually([&] { return client.get("/x").status() == 200; }));
  EXPECT_TRUE(eventually([&] { return client.get("/freeze").status() == 200; }));
  EXPECT_EQ(hanging.connections_accepted(), 1);
}

TEST(Upstream, AResolverThatCannotStartFailsItsRequestsAndNoLaterOnes) {
  const MockServer udm(plain_udm);
  const Folder folder;
  std::vector<std::string> prefix = with_preload();
  prefix.insert(prefix.begin(), {"env", "SIDF_NO_THREADS_WHILE=" + folder.path("shortage")});
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"), prefix);
  Http2Client client(server.gateway());
  catch_up(client);
  folder.write("shortage", "");
  expect_problem(client.get(auth_data_path(suci_a)), 504, "TARGET_NF_NOT_REACHABLE");
  EXPECT_TRUE(server.logs("the resolver cannot start"));
  expect_serving(server);
  folder.shell("rm shortage");
  EXPECT_TRUE(eventually([&] { return client.get(auth_data_path(suci_a)).status() == 200; }));
}

TEST(Upstream, AnOnlyAddressThatDropsSynsIsGivenUp) {
  const ReservedPort port;
  const FullListener full(port.number(), 2);
  const Folder folder;
  const Server server(folder, gateway_config(port.number(), ", timeout: 600", "http", "127.0.0.2"));
  expect_problem(Http2Client(server.gateway()).get("/x"), 504, "TARGET_NF_NOT_REACHABLE");
  EXPECT_TRUE(server.logs("timed out"));
}

TEST(Upstream, ARequestOutlastsAStallAndNoPingIsSent) {
  MockServer udm(plain_udm);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client client(server.gateway());
  expect_success(client.get("/x"));
  udm.stalled = true;
  client.submit(request("GET", "/x"), expect_success);
  let_time_pass(client, 4500ms);
  udm.stalled = false;
  client.finish();
  EXPECT_EQ(udm.pings_received(), 0);
  EXPECT_EQ(udm.requests().size(), 2);
  EXPECT_TRUE(eventually([&] { return udm.connections_open() == 1; }));
}

TEST(Upstream, NewRequestsGoRoundADeadPathWhileItsOwnKeepTheirTime) {
  MockServer udm(udm_that_acts_by_path);
  udm.streams_per_connection = 1;
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client client(server.gateway());
  client.submit(request("GET", "/freeze"), ignore_answer);
  expect_success(client.get("/queued"));
  EXPECT_EQ(client.in_flight(), 1);
  EXPECT_EQ(udm.requests().size(), 2);
  EXPECT_EQ(udm.connections_accepted(), 2);
}

TEST(Upstream, ASlowOneGetsTwoConnectionsAtMostAndTheSilentOneEndsWithItsRequests) {
  MockServer udm(udm_that_acts_by_path);
  udm.streams_per_connection = 1;
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client client(server.gateway());
  const std::int32_t first = client.submit(request("GET", "/slow"), ignore_answer);
  client.submit(request("GET", "/slow"), ignore_answer);
  client.run_until([&] { return udm.requests().size() == 2; });
  let_time_pass(client, 2500ms);
  EXPECT_EQ(udm.connections_accepted(), 2);
  client.cancel(first);
  catch_up(client);
  EXPECT_TRUE(eventually([&] { return server.metric("sidf_gateway_upstream_up") == 0; }))
      << "a caller that gives up after so long has seen a failure";
  expect_success(client.get("/x"));
  EXPECT_EQ(udm.connections_accepted(), 3);
  EXPECT_TRUE(eventually([&] { return udm.connections_open() == 2; }));
}

TEST(Upstream, ConnectionsThatFinishAfterAGoawayAreLimited) {
  MockServer udm(udm_that_acts_by_path);
  udm.requests_per_connection = 1;
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client client(server.gateway());
  const std::int32_t first = client.submit(request("GET", "/slow"), ignore_answer);
  for (std::size_t sent = 1; sent <= 32; ++sent) {
    client.run_until([&] { return udm.requests().size() == sent; });
    client.submit(request("GET", "/slow"), ignore_answer);
  }
  let_time_pass(client, 300ms);
  EXPECT_EQ(udm.connections_accepted(), 32);
  client.cancel(first);
  client.run_until([&] { return udm.requests().size() == 33; });
}

TEST(Upstream, CancelledRequestsAreResetOrNeverSent) {
  MockServer udm(udm_that_acts_by_path);
  udm.streams_per_connection = 2;
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client other(server.gateway());
  for (const bool by_closing : {false, true}) {
    expect_success(other.get("/x"));
    const std::size_t before = udm.requests().size();
    const int resets_before = udm.resets_received();
    std::optional<Http2Client> client(server.gateway());
    std::vector<std::int32_t> ids(60);
    for (std::int32_t& id : ids) id = client->submit(request("POST", "/slow", "{}"), ignore_answer);
    catch_up(*client);
    ASSERT_TRUE(eventually([&] { return udm.requests().size() == before + 2; }));
    if (by_closing) {
      client.reset();
    } else {
      for (const std::int32_t id : ids) client->cancel(id);
      client->finish();
    }
    expect_success(other.get("/x"));
    EXPECT_EQ(udm.requests().size(), before + 3);
    EXPECT_TRUE(eventually([&] { return udm.resets_received() == resets_before + 2; }));
  }
  EXPECT_TRUE(eventually([&] { return server.metric(R"(sidf_connections{listener="gateway"})") == 1; }));
}

/// A gateway in front of a stock nginx, where another caller has 20 requests under way. Whatever a test does, those
/// must still get their answers in the end.
class UpstreamNginx : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(eventually([&] { return other.get("/x").status() == 200; })) << nginx.err();
    for (FileDescriptor& socket : unanswered) {
      other.submit(request("GET", "/held"), expect_success);
      catch_up(other);
      socket = accept_caller(held);
    }
  }

  void TearDown() override {
    expect_success(other.get("/x"));
    for (const FileDescriptor& socket : unanswered) say_on(socket, "HTTP/1.0 200 OK\r\nContent-Length: 0\r\n\r\n");
    other.finish();
  }

  std::string configuration() const {
    return concat(
        "daemon off; master_process off; pid nginx.pid; error_log stderr info; events {}\n"
        "http { access_log off; client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;\n"
        "  uwsgi_temp_path .; scgi_temp_path .;\n",
        "  server { listen 127.0.0.1:", port.number(), " http2; location /x { return 200; }\n",
        "    location /held { proxy_pass http://127.0.0.1:", port_of(held), "; }\n",
        "    location /slow { proxy_pass http://127.0.0.1:", port_of(never_accepting), "; } } }\n");
  }

  const FileDescriptor held = listen_on(0);
  const FileDescriptor never_accepting = listen_on(0);
  const ReservedPort port;
  const Folder folder;
  const Process nginx{{SIDF_NGINX, "-p", folder.path(), "-c", folder.write("nginx.conf", configuration())}};
  const Server server{folder, gateway_config(port.number(), ", timeout: 600")};
  Http2Client other{server.gateway()};
  std::array<FileDescriptor, 20> unanswered;
};

TEST_F(UpstreamNginx, ACallerThatCancelsMuchCostsOthersNothing) {
  // nginx counts the streams that it finds in one read. Stopping it for a moment makes it as late as a busy one is.
  nginx.signal(SIGSTOP);
  Http2Client canceller(server.gateway());
  std::vector<std::int32_t> ids(900);
  for (std::int32_t& id : ids) id = canceller.submit(request("GET", "/slow"), ignore_answer);
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (i % 50 == 0) catch_up(canceller);
    canceller.cancel(ids[i]);
  }
  canceller.finish();
  nginx.signal(SIGCONT);
  expect_success(other.get("/x"));
  EXPECT_LACKS(nginx.err(), "too many");
}

TEST_F(UpstreamNginx, AHeaderThatIsTooLongForItCostsOthersNothing) {
  Http2Client caller(server.gateway());
  // HPACK cannot shorten these characters, and nginx's limit is on the octets that are sent.
  expect_success(caller.call(request("GET", "/x", "", {{"x-long", std::string(7'000, '~')}})));
  expect_problem(caller.call(request("GET", "/x", "", {{"x-long", std::string(9'000, '~')}})), 504,
                 "TARGET_NF_NOT_REACHABLE");
}

TEST_F(UpstreamNginx, TrailersCostOthersNothing) {
  Http2Message sent = request("POST", "/slow", "{}");
  sent.trailers = {{"x-sum", "8"}};
  expect_problem(Http2Client(server.gateway()).call(sent), 504, "TARGET_NF_NOT_REACHABLE");
}

TEST(Upstream, OneThatAnswersNothingShowsAsDownEvenIfEachCallerGivesUpSoon) {
  const MockServer udm(udm_that_acts_by_path);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client client(server.gateway());
  const auto gauge_after_giving_up = [&] {
    const std::int32_t id = client.submit(request("GET", "/slow"), ignore_answer);
    let_time_pass(client, 300ms);
    client.cancel(id);
    catch_up(client);
    return server.metric("sidf_gateway_upstream_up");
  };
  EXPECT_TRUE(eventually([&] { return gauge_after_giving_up() == 0; }));
  expect_success(client.get("/x"));
  EXPECT_EQ(gauge_after_giving_up(), 1) << "one short wait is no failure";
}

TEST(Upstream, ItsGaugeRisesWithoutARequestOnlyOnceItHasBeenUnreachable) {
  const ReservedPort port;
  std::optional<MockServer> udm(std::in_place, udm_that_acts_by_path, port.number());
  const Folder folder;
  const Server server(folder, gateway_config(port.number(), ", timeout: 0.5"));
  const auto up = [&] { return server.metric("sidf_gateway_upstream_up"); };
  Http2Client client(server.gateway());
  expect_problem(client.get("/slow"), 504, "TARGET_NF_NOT_REACHABLE");
  ASSERT_TRUE(eventually([&] { return udm->connections_accepted() == 2; }));
  let_time_pass(client, 300ms);
  EXPECT_EQ(up(), 0) << "to greet a connection is not to serve";

  udm.reset();
  EXPECT_TRUE(eventually([&] { return client.get("/x").status() == 504 && count_of(server.log(), "refused") != 0; }));
  udm.emplace(udm_that_acts_by_path, port.number());
  EXPECT_TRUE(eventually([&] { return up() == 1; }));
  EXPECT_EQ(udm->requests().size(), 0);
}

}  // namespace
}  // namespace sidf::test

#include <future>

#include "server/gateway/lab.hpp"
#include "server/http/percent_coding.hpp"
#include "support/credentials.hpp"
#include "support/mock_server.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

using namespace server;

using Action = MockReply::Action;

TEST(Gateway, ForwardsTheSupiAndAddsItToTheAnswer) {
  const MockServer udm(plain_udm);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port()));
  Http2Client client(server.gateway());
  const Http2Message answer = client.call(request("POST", auth_data_path(suci_a) + "?a=%2F", "{}"));
  EXPECT_EQ(answer.body, concat(R"({"authType":"5G_AKA","supi":")", vector_supi, "\"}"));
  EXPECT_EQ(answer.header("content-length"), std::to_string(answer.body.size()));
  EXPECT_EQ(udm.requests().at(0).header(":path"), auth_data_path(vector_supi) + "?a=%2F");

  client.call(request("POST", auth_data_path("suci-1-example.com-0-0-0-a%2Fb%3Fc%23d%25%C3%AB"), "{}"));
  EXPECT_EQ(udm.requests().at(1).header(":path"), auth_data_path("nai-a%2Fb%3Fc%23d%25%C3%AB%40example.com"));
  EXPECT_EQ(client.call(request("POST", auth_data_path(vector_supi), "{}")).body, R"({"authType":"5G_AKA"})");
}

TEST(Gateway, EachOfManyGetsItsOwnAnswerOverOneConnectionAndRefusedOnesGoNoFurther) {
  const MockServer udm(
      [](const Http2Message& asked) { return reply(200, concat(R"({"authType":")", asked.header(":path"), "\"}")); });
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 60"));
  Http2Client client(server.gateway());
  const auto cases = distinct_cases(1500, {1, 2}, 5);
  for (const Case& row : cases) {
    client.submit(request("POST", auth_data_path(row.suci), "{}"), [&row](const Http2Message& answer) {
      if (row.status != 200) return expect_answer(row, answer);
      EXPECT_EQ(answer.body, concat(R"({"authType":")", auth_data_path(row.supi), R"(","supi":")", row.supi, "\"}"));
    });
  }
  client.finish();
  expect_problem(client.get(auth_data_path("suci-0-1")), 400, "MANDATORY_IE_INCORRECT");
  EXPECT_EQ(udm.requests().size(), 1200);
  EXPECT_EQ(udm.connections_accepted(), 1);
}

TEST(Gateway, PassesEverythingElseUnchangedAndOnlyToItsUpstream) {
  std::string large(3 << 20, '\0');
  for (std::size_t i = 0; i < large.size(); ++i) large[i] = static_cast<char>(i % 251);
  MockReply canned =
      reply(201, large,
            {{"location", "http://udm/x"}, {"3gpp-sbi-producer-id", "nfinst=1"}, {"x-twice", "1"}, {"x-twice", "2"}});
  canned.message.trailers = {{"x-sum", "7"}};
  const MockServer udm(
      [&](const Http2Message& asked) { return asked.header(":method") == "DELETE" ? reply(204) : canned; });
  const MockServer bystander(plain_udm);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 60"));
  Http2Client client(server.gateway());
  const std::string elsewhere = concat("127.0.0.1:", bystander.port());
  Http2Message sent =
      request("PATCH", concat("/nudm-uecm/v1/", suci_a, "/registrations?x=1"), large,
              {{"authorization", "Bearer not.for.us"}, {"3gpp-sbi-target-apiroot", "http://" + elsewhere}});
  sent.headers[2].second = elsewhere;
  sent.trailers = {{"x-sum", "8"}};
  const Http2Message answer = client.call(sent);
  const Http2Message arrived = udm.requests().at(0);
  EXPECT_EQ(arrived.headers, sent.headers);
  EXPECT_EQ(answer.headers, canned.message.headers);
  EXPECT_TRUE(arrived.body == large && answer.body == large);
  EXPECT_TRUE(arrived.trailers == sent.trailers && answer.trailers == canned.message.trailers);
  EXPECT_EQ(client.call(request("DELETE", "/healthz")).status(), 204);
  expect_problem(client.call(request("PUT", "/x", std::string((8 << 20) + 1, ' '))), 413, "PAYLOAD_TOO_LARGE");
  expect_problem(client.call({{{":method", "CONNECT"}, {":authority", elsewhere}}}), 405, "METHOD_NOT_ALLOWED");
  EXPECT_EQ(bystander.connections_accepted(), 0);
}

TEST(Gateway, Gives504WhileTheUpstreamIsDownAndReconnects) {
  const ReservedPort port;
  const Folder folder;
  const Server server(folder, gateway_config(port.number()));
  Http2Client client(server.gateway());
  for (int round = 0; round < 2; ++round) {
    expect_problem(client.get("/x"), 504, "TARGET_NF_NOT_REACHABLE");
    EXPECT_EQ(server.metric("sidf_gateway_upstream_up"), 0);
    const MockServer udm(plain_udm, port.number());
    EXPECT_EQ(client.get("/x").status(), 200);
    EXPECT_EQ(server.metric("sidf_gateway_upstream_up"), 1);
  }
}

TEST(Gateway, RepeatsOnlyWhatCannotHaveBeenProcessed) {
  int refusals = 0;
  const MockServer udm([&](const Http2Message& asked) {
    const std::string path = asked.header(":path");
    MockReply planned = reply(200, path == "/huge" ? std::string(9 << 20, 'x') : "");
    if (path == "/slow") planned.action = Action::stay_silent;
    if (path == "/reset") planned.action = Action::reset_stream;
    if (path == "/dropped") planned.action = Action::drop_connection;
    if (path == "/leaving") planned.action = Action::answer_and_go_away;
    if (path == "/never" || (path == "/refused-once" && refusals++ == 0)) planned.action = Action::refuse_stream;
    return planned;
  });
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 3"));
  Http2Client client(server.gateway());
  const std::vector<std::tuple<std::string, int, std::size_t>> steps = {
      {"/slow", 504, 1},         {"/reset", 504, 1}, {"/dropped", 504, 1}, {"/leaving", 200, 1},
      {"/refused-once", 200, 2}, {"/never", 504, 3}, {"/huge", 502, 1},    {"/fine", 200, 1}};
  for (const auto& [path, status, deliveries] : steps) {
    const std::size_t before = udm.requests().size();
    EXPECT_EQ(client.call(request("POST", path, "body")).status(), status) << path;
    EXPECT_EQ(udm.requests().size() - before, deliveries) << path;
    EXPECT_EQ(udm.requests().back().body, "body");
  }
}

TEST(Gateway, BoundsWhatWaitsForASilentUpstreamAndSurvivesCallersLeaving) {
  const MockServer udm([](const Http2Message&) { return MockReply{Action::stay_silent}; });
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 2") + "limits: {streams: 20, queue: 5}");
  Http2Client greedy(server.gateway());
  Http2Client next(server.gateway());
  int congested = 0;
  const auto count_503 = [&](const Http2Message& answer) { congested += answer.status() == 503 ? 1 : 0; };
  for (int i = 0; i < 20; ++i) greedy.submit(request("GET", "/x"), count_503);
  greedy.run_until([&] { return udm.requests().size() == 20; });
  for (int i = 0; i < 20; ++i) next.submit(request("GET", "/x"), count_503);
  next.run_until([&] { return congested == 15; });
  EXPECT_TRUE(eventually([&] { return udm.requests().size() == 25; })) << "one connection cannot take all the room";
  expect_serving(server);
}

TEST(Gateway, HasItsOwnTlsAndVerifiesItsUpstream) {
  const Folder folder;
  make_authority(folder, "ca");
  make_authority(folder, "other-ca");
  make_certificate(folder, "good", "ca");
  make_certificate(folder, "wrong-name", "ca", "DNS:elsewhere.example");
  make_certificate(folder, "wrong-issuer", "other-ca");
  const ReservedPort port;
  const Server server(folder, gateway_config(port.number(),
                                             ", tls: {cert: good.pem, key: good.key, client_ca: ca.pem}, upstream_tls: "
                                             "{ca: ca.pem, cert: good.pem, key: good.key}",
                                             "https"));
  EXPECT_EQ(Http2Client(server.gateway(), tls_files(folder)).get("/x").status(), 0);
  Http2Client client(server.gateway(), tls_files(folder, "good"));
  for (const std::string identity : {"wrong-name", "wrong-issuer", "good"}) {
    const MockServer udm(plain_udm, port.number(), tls_files(folder, identity));
    EXPECT_EQ(client.get(auth_data_path(suci_a)).status(), identity == "good" ? 200 : 504) << identity;
    EXPECT_EQ(udm.requests().empty() ? "" : udm.requests()[0].header(":scheme"), identity == "good" ? "https" : "");
  }
  EXPECT_TRUE(server.logs("IP address mismatch"));
}

TEST(Gateway, LosesAndRepeatsNothingWhenTheUpstreamTakesAHundredAConnection) {
  MockServer udm([](const Http2Message& asked) { return reply(200, asked.body); });
  udm.requests_per_connection = 100;
  const Folder folder;
  const Server server(folder, gateway_config(udm.port(), ", timeout: 60"));
  Http2Client client(server.gateway());
  for (int i = 0; i < 1000; ++i)
    client.submit(request("POST", "/x", concat(i)),
                  [i](const Http2Message& answer) { EXPECT_EQ(answer.body, concat(i)); });
  client.finish();
  EXPECT_EQ(udm.requests().size(), 1000);
  EXPECT_EQ(udm.connections_accepted(), 10);

  udm.requests_per_connection = 0;
  expect_problem(client.get("/x"), 504, "TARGET_NF_NOT_REACHABLE");
  EXPECT_GE(udm.connections_accepted(), 13) << "one that takes nothing is tried three times";
}

TEST(Gateway, AddsTheSupiForACallerThatAcceptsGzipAndUnderAnApiRootPrefix) {
  const MockServer udm([](const Http2Message& asked) {
    return asked.header("accept-encoding") == "gzip" ? reply(200, "\x1f\x8b", {{"content-encoding", "gzip"}})
                                                     : plain_udm(asked);
  });
  const Folder folder;
  const Server server(folder, gateway_config(udm.port()));
  Http2Client client(server.gateway());
  const Fields gzip = {{"accept-encoding", "gzip"}};
  EXPECT_EQ(json_at(client.call(request("POST", "/core/a" + auth_data_path(suci_a), "{}", gzip)).body, "/supi"),
            vector_supi);
  EXPECT_EQ(udm.requests().at(0).header(":path"), "/core/a" + auth_data_path(vector_supi));
  EXPECT_EQ(client.call(request("GET", "/x?next=" + auth_data_path(suci_a), "", gzip)).body, "\x1f\x8b");
}

TEST(Gateway, OpensEverySpellingAndNamesThePathVariable) {
  const MockServer udm(plain_udm);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port()));
  Http2Client client(server.gateway());
  for (const Case& row : vector_cases()) {
    if (row.status != 200) continue;
    EXPECT_EQ(json_at(client.get(auth_data_path(percent_encoded(row.suci))).body, "/supi"), row.supi) << row.name;
  }
  for (const std::string& broken : {std::string("suci-0-1"), "nai-1-" + to_hex(as_bytes("type1.rid0.broken"))})
    EXPECT_EQ(json_at(client.get(auth_data_path(broken)).body, "/invalidParams/0/param"), "{supiOrSuci}");
  for (const char* supi : {"nai-1-7479706531@example.com", "nai-1-abcd"}) {
    client.get(auth_data_path(supi));
    EXPECT_EQ(udm.requests().back().header(":path"), auth_data_path(supi));
  }
}

TEST(Gateway, KeepsTheNeverIndexedMarkBothWays) {
  MockReply canned = reply(200, "", {{"x-private", "1"}, {"x-public", "2"}});
  canned.message.never_indexed = {"x-private"};
  const MockServer udm([&](const Http2Message&) { return canned; });
  const Folder folder;
  const Server server(folder, gateway_config(udm.port()));
  Http2Message sent = request("GET", "/x", "", {{"3gpp-sbi-client-credentials", "a.b.c"}, {"x-public", "3"}});
  sent.never_indexed = {"3gpp-sbi-client-credentials"};
  EXPECT_EQ(Http2Client(server.gateway()).call(sent).never_indexed, canned.message.never_indexed);
  EXPECT_EQ(udm.requests().at(0).never_indexed, sent.never_indexed);
}

TEST(Gateway, WritesItsAuditLineBeforeTheUdmGetsTheSupi) {
  const Folder folder;
  std::promise<std::string> trail;
  const MockServer udm([&](const Http2Message& asked) {
    trail.set_value(file_text(folder.path("audit.jsonl")));
    return plain_udm(asked);
  });
  const Server server(folder, gateway_config(udm.port()) + "audit: {file: audit.jsonl}");
  ASSERT_EQ(Http2Client(server.gateway()).get(auth_data_path(suci_a)).status(), 200);
  const std::string seen_by_udm = trail.get_future().get();
  EXPECT_EQ(json_at(seen_by_udm, "/listener"), "gateway");
  EXPECT_EQ(json_at(seen_by_udm, "/result"), "ok");
}

}  // namespace
}  // namespace sidf::test

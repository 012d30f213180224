#include <set>

#include "support/server.hpp"

namespace sidf::test {
namespace {

class Api : public testing::Test {
 protected:
  Folder folder;
  Server server{folder, lab_config() + "threads: 2"};
  Http2Client client{server.sbi()};
};

TEST_F(Api, AnswersEveryVectorOnBothListeners) {
  expect_answers(client, vector_cases());
  for (const Case& row : vector_cases())
    expect_answer(row, http1(server.ops(), "POST", deconceal_path, deconceal_request(row.suci).body));
}

TEST_F(Api, AnswersEveryVectorInOneBatch) {
  const Http2Message answer = client.call(request("POST", batch_path, batch_body(vector_cases())));
  ASSERT_EQ(answer.status(), 200);
  for (std::size_t i = 0; i < vector_cases().size(); ++i) {
    const Case& row = vector_cases()[i];
    const std::string result = json_at(answer.body, concat("/results/", i));
    EXPECT_EQ(json_at(result, "/supi"), row.supi) << row.name;
    EXPECT_EQ(json_at(result, "/error/cause"), row.cause) << row.name;
    EXPECT_EQ(json_at(result, "/error/invalidParams/0/param"), row.status == 400 ? concat("/sucis/", i) : "");
  }
  EXPECT_EQ(http1(server.ops(), "POST", batch_path, batch_body(vector_cases())).body, answer.body);
}

TEST_F(Api, CryptoFailuresLookAlikeAndNoErrorRepeatsTheSuci) {
  std::set<std::pair<Fields, std::string>> crypto_failures;
  for (const Case& row : vector_cases()) {
    if (row.status == 200 || row.suci.empty()) continue;
    const Http2Message answer = client.deconceal(row.suci);
    EXPECT_LACKS(answer.body, row.suci.substr(row.suci.size() / 2));
    EXPECT_EQ(json_at(answer.body, "/invalidParams/0/param"), row.status == 400 ? "/suci" : "");
    if (row.cause == "INVALID_SCHEME_OUTPUT") crypto_failures.emplace(answer.headers, answer.body);
  }
  EXPECT_EQ(crypto_failures.size(), 1);
}

TEST_F(Api, ThousandsInFlightOnOneConnectionEachGetTheirOwnAnswer) {
  expect_answers(client, distinct_cases(4000, {1, 2, 30, 27, 1, 2, 1, 2, 1, 4, 5}, 7));
  EXPECT_GT(server.metric("sidf_batch_size_sum") / server.metric("sidf_batch_size_count"), 4)
      << "lanes are filled across streams";
}

TEST_F(Api, RefusesWhatIsNoRequestOfOurs) {
  const std::string body = deconceal_request(suci_a).body;
  const auto on_both = [&](std::string_view method, std::string_view path, const std::string& content,
                           const Fields& extra, int status, std::string_view cause) {
    std::string lines;
    for (const auto& field : extra) lines += concat(field.first, ": ", field.second, "\r\n");
    const Http2Message answer = client.call(request(method, path, content, extra));
    expect_problem(answer, status, cause);
    expect_problem(http1(server.ops(), method, path, content, lines), status, cause);
    return answer.header("allow");
  };
  on_both("POST", "/nudm-ueid/v2/deconceal", body, {}, 404, "RESOURCE_URI_STRUCTURE_NOT_FOUND");
  EXPECT_EQ(on_both("GET", deconceal_path, "", {}, 405, "METHOD_NOT_ALLOWED"), "POST");
  EXPECT_EQ(on_both("DELETE", "/healthz", "", {}, 405, "METHOD_NOT_ALLOWED"), "GET, HEAD");
  on_both("POST", deconceal_path, body, {{"content-type", "multipart/form-data; boundary=x"}}, 415,
          "UNSUPPORTED_MEDIA_TYPE");
  on_both("POST", deconceal_path, body, {{"content-encoding", "gzip"}}, 415, "UNSUPPORTED_MEDIA_TYPE");
  on_both("POST", deconceal_path, "", {}, 400, "INVALID_MSG_FORMAT");
  on_both("POST", deconceal_path, "{}", {}, 400, "MANDATORY_IE_MISSING");
  on_both("POST", batch_path, body, {}, 400, "MANDATORY_IE_MISSING");
  on_both("POST", deconceal_path, body + std::string(65537 - body.size(), ' '), {}, 413, "PAYLOAD_TOO_LARGE");
  on_both("POST", batch_path, std::string((4 << 20) + 1, ' '), {}, 413, "PAYLOAD_TOO_LARGE");
  on_both("POST", batch_path, batch_body(std::vector<Case>(1001)), {}, 413, "PAYLOAD_TOO_LARGE");
  on_both("GET", "/healthz", "", Fields(9, {"x-filler", std::string(4000, 'x')}), 431, "INVALID_MSG_FORMAT");
  expect_problem(client.get("/metrics"), 404, "RESOURCE_URI_STRUCTURE_NOT_FOUND");
  EXPECT_EQ(client.deconceal(suci_a).status(), 200) << "the connection outlives them all";
}

TEST_F(Api, TakesRequestsUpToTheLimits) {
  std::string body = deconceal_request(suci_a).body;
  body.resize(65536, ' ');
  for (const char* type : {"Application/JSON; charset=utf-8", "application/x-www-form-urlencoded"}) {
    EXPECT_EQ(client.call(request("POST", concat(deconceal_path, "?x=1"), body, {{"content-type", type}})).status(),
              200);
    EXPECT_EQ(http1(server.ops(), "POST", deconceal_path, body, concat("Content-Type: ", type, "\r\n")).status(), 200);
  }
  const auto cases = distinct_cases(1000, {5});
  std::string batch = batch_body(cases);
  batch.resize(4 << 20, ' ');
  EXPECT_EQ(json_at(client.call(request("POST", batch_path, batch)).body, "/results/999/supi"), cases.back().supi);
  EXPECT_EQ(client.call(request("POST", batch_path, R"({"sucis":[]})")).body, R"({"results":[]})");
}

TEST_F(Api, InspectsAndListsKeys) {
  const std::string fields = client
                                 .call(request("POST", "/sidf/v1/inspect",
                                               R"({"suci":"suci-0-001-01-17-1-99-)" + std::string(90, 'a') + "\"}"))
                                 .body;
  EXPECT_EQ(json_at(fields, "/keyId"), "99");
  EXPECT_EQ(json_at(fields, "/ciphertext"), "aaaaaaaaaa");
  EXPECT_EQ(json_at(fields, "/forms/nas"), "0100f11071ff0163" + std::string(90, 'a'));
  const std::string keys = client.get("/sidf/v1/keys").body;
  EXPECT_EQ(json_at(keys, "/keys/1/publicKey"), public_b);
  EXPECT_EQ(json_at(keys, "/keys/5/scheme"), "mlkem768-x25519");
  EXPECT_LACKS(keys, private_a);
  const Http2Message head = client.call(request("HEAD", "/healthz"));
  EXPECT_TRUE(head.status() == 200 && head.body.empty());
}

TEST_F(Api, OnlyInspectTakesAPaste) {
  const auto inspect = [&](std::string_view text) {
    return client.call(request("POST", "/sidf/v1/inspect", deconceal_request(text).body));
  };
  const std::string registration = "7e004179000d0100f110f0ff000010325476982e04f070f070";
  EXPECT_EQ(json_at(inspect(registration).body, "/forms/serviceString"), null_suci);
  EXPECT_EQ(json_at(inspect(registration).body, "/recognised"), "a Registration Request");
  EXPECT_LACKS(inspect(null_suci).body, "recognised");
  const Http2Message guti = inspect("7e004179000bf200f110020040c0000001");
  expect_problem(guti, 400, "MANDATORY_IE_INCORRECT");
  EXPECT_HAS(guti.body, "read as a Registration Request: ");
  EXPECT_HAS(guti.body, "5G-GUTI");
  EXPECT_HAS(inspect(concat(suci_a, " and ", suci_b)).body, "two different SUCIs");
  expect_problem(client.deconceal(registration), 400, "MANDATORY_IE_INCORRECT");
  expect_problem(client.deconceal(concat("[", suci_a, "]")), 400, "MANDATORY_IE_INCORRECT");
}

TEST_F(Api, WorksWithCurlNghttpAndH2load) {
  const std::string file = folder.write("body.json", deconceal_request(suci_b).body);
  const std::string sbi = concat("http://127.0.0.1:", server.sbi(), deconceal_path);
  EXPECT_HAS(run({"curl", "-s", "--http2-prior-knowledge", "-d", "@" + file, sbi}).out, vector_supi);
  EXPECT_HAS(run({"curl", "-s", "-H", "Transfer-Encoding: chunked", "-d", "@" + file,
                  concat("http://127.0.0.1:", server.ops(), deconceal_path)})
                 .out,
             vector_supi);
  EXPECT_HAS(run({"nghttp", "-w", "2", "-d", file, sbi}).out, vector_supi);
  EXPECT_HAS(run({"h2load", "-n", "500", "-c", "4", "-m", "32", "-d", file, sbi}).out, "500 2xx");
  const std::string advice = run({"curl", "-si", "-d", "@" + file, sbi}).out;
  EXPECT_HAS(advice, "HTTP/1.1 505");
  EXPECT_HAS(advice, "curl --http2-prior-knowledge");
  const std::string large = folder.write("large.json", std::string(3 << 20, ' '));
  EXPECT_HAS(run({"curl", "-s", "--http2-prior-knowledge", "--data-binary", "@" + large, sbi}).out,
             "PAYLOAD_TOO_LARGE");
}

TEST_F(Api, CountsByKeyAndNoSuciAddsASeries) {
  const std::string key_1 = R"(sidf_deconceal_total{scheme="A",key_id="1",result="ok"})";
  EXPECT_EQ(server.metric(key_1), 0);
  client.deconceal(suci_a);
  http1(server.ops(), "POST", deconceal_path, deconceal_request(suci_a).body);
  for (int id = 100; id < 200; ++id) {
    client.deconceal(concat("suci-0-001-01-0-1-", id, "-aa"));
    client.deconceal(concat("suci-0-001-01-0-0-", id, "-1"));
  }
  EXPECT_EQ(server.metric(key_1), 2);
  EXPECT_EQ(server.metric(R"(sidf_deconceal_total{scheme="A",key_id="none",result="unknown_key"})"), 100);
  EXPECT_EQ(server.metric(R"(sidf_deconceal_total{scheme="null",key_id="none",result="ok"})"), 100);
  EXPECT_EQ(server.metric(R"(sidf_responses_total{listener="sbi",status="403"})"), 100);
  EXPECT_EQ(server.metric("sidf_deconceal_duration_seconds_count"), 202);
  EXPECT_EQ(server.metric(R"(sidf_connections{listener="sbi"})"), 1);
  EXPECT_EQ(count_of(http1(server.ops(), "GET", "/metrics").body, "\nsidf_deconceal_total{"), 6 * 2 + 2);
}

TEST(ApiListeners, ServeIpv6AndKeepTheApiOffOpsByDefault) {
  const Folder folder;
  const Server server(
      folder, "sbi:\n  listen: [::1]:0\nops: {listen: 127.0.0.1:0}\ncrypto_backend: openssl\n" + vector_keys_yaml());
  Http2Client client(server.sbi(), std::nullopt, true);
  expect_answers(client, vector_cases());
  EXPECT_HAS(server.log(), "crypto back end openssl");
  EXPECT_EQ(http1(server.ops(), "GET", "/sidf/v1/keys").status(), 404);
  EXPECT_EQ(http1(server.ops(), "GET", "/healthz").status(), 200);
}

}  // namespace
}  // namespace sidf::test

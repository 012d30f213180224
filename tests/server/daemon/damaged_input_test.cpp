// An exception that reaches an event loop ends the process, and one inside a connection closes it with all of its
// requests. So nothing that a caller, the UDM or the NRF sends may throw.
#include "server/gateway/lab.hpp"
#include "server/http/percent_coding.hpp"
#include "support/seeded.hpp"

namespace sidf::test {
namespace {

class DamagedInput : public testing::Test {
 protected:
  static constexpr int rounds = 200;

  /// One of `samples`, with up to three pieces cut out, repeated or replaced.
  std::string damaged(const std::vector<std::string>& samples) {
    const std::vector<std::string> pieces = {"",   "-", "@",  ".", "/",  "%",    "%ff",          "\"",     "[",
                                             "{",  "0", "ff", ":", ",",  "\xff", "\xed\xa0\x80", "1e999",  "\\ud800",
                                             "\\", "=", " ",  "?", "\t", "null", "\xc3\xab",     "\\u0000"};
    std::string text = samples[random.below(samples.size())];
    for (std::size_t edits = random.below(4); edits != 0; --edits) {
      const std::size_t place = random.below(text.size() + 1);
      const std::string piece = random.below(4) == 0 ? text.substr(place) : pieces[random.below(pieces.size())];
      text.replace(place, random.below(8) == 0 ? text.size() : random.below(3), piece);
    }
    return text;
  }

  std::string damaged_suci() {
    return damaged({suci_a, suci_b, null_suci, "suci-1-example.com-0-0-0-bob", "0102f839f0ff000000004788",
                    "type1.rid0.schid0.useridbob@example.com", "7e004179000d0100f110f0ff000010325476982e04f070f070",
                    concat("type0.rid0.schid1.hnkey1.ecckey", public_a,
                           ".cip0011223344.mac0011223344556677@5gc.mnc001.mcc001.3gppnetwork.org"),
                    "0000  7e 00 41 79 00 0d 01 00  f1 10 f0 ff 00 00 10 32\n0010  54 76 98 2e 04 f0 70 f0  70"});
  }

  Seeded random{27};
  Folder folder;
};

TEST_F(DamagedInput, EachRequestToTheApiGetsItsAnswer) {
  const Server server(folder, lab_config() + "audit: {file: audit.jsonl}\nlog: {level: debug, identities: true}");
  Http2Client client(server.sbi());
  for (int round = 0; round < rounds; ++round) {
    const std::string suci = damaged_suci();
    SCOPED_TRACE(printable(suci));
    const std::string body = deconceal_request(suci).body;
    const std::string batch = damaged({concat(R"({"sucis":[")", suci, R"(",")", suci_a, R"("]})")});
    ASSERT_NE(client.call(request("POST", deconceal_path, body)).status(), 0);
    ASSERT_NE(client.call(request("POST", "/sidf/v1/inspect", body)).status(), 0);
    ASSERT_NE(client.call(request("POST", batch_path, batch)).status(), 0);
    // cpp-httplib catches an exception, and the request then gets the answer for broken HTTP.
    const Http2Message on_ops = http1(server.ops(), "POST", "/inspector/read", body);
    ASSERT_NE(on_ops.status(), 0);
    ASSERT_EQ(count_of(on_ops.body, "not valid HTTP/1.1"), 0);
  }
}

TEST_F(DamagedInput, EachAnswerOfTheUdmBecomesAnAnswerOfTheGateway) {
  // The caller's request says what the UDM is to answer.
  const MockServer udm([](const Http2Message& asked) {
    const std::string value = server::percent_decoded(asked.header("x-value"));
    return reply(std::stoi(asked.header("x-status")), asked.body,
                 {{"location", value}, {"www-authenticate", value}, {"3gpp-sbi-target-apiroot", value}});
  });
  const Server server(folder, gateway_config(udm.port(), ", timeout: 600"));
  Http2Client client(server.gateway());
  for (int round = 0; round < rounds; ++round) {
    const std::string body = damaged({R"({"authType":"5G_AKA","akmaInd":true,"supi":"","n":[1,{"a":2.5}]})",
                                      R"({"authInd":true,"akmaInd":true})",
                                      R"({"cause":"A","targetScp":"http://scp","supportedApiVersions":["v1"],)"
                                      R"("accessTokenError":{"error":"invalid_scope"}})"});
    const std::string value = damaged({"http://[::1]:7/core" + auth_data_path(vector_supi), R"(Bearer realm="a", b)"});
    SCOPED_TRACE(printable(concat(body, " ", value)));
    for (const char* status : {"200", "307", "403"}) {
      const std::string suci = random.below(2) == 0 ? server::percent_encoded(damaged_suci()) : suci_a;
      const int answered = client
                               .call(request("POST", auth_data_path(suci), body,
                                             {{"x-status", status}, {"x-value", server::percent_encoded(trim(value))}}))
                               .status();
      ASSERT_TRUE(answered != 0 && answered != 504) << answered << " for " << suci;
    }
  }
}

TEST_F(DamagedInput, NoAnswerOfTheNrfEndsTheService) {
  const std::string nested = std::string(100'000, '[') + std::string(100'000, ']');
  const auto moved_to = [](const std::string& location) { return reply(307, "", {{"location", location}}); };
  for (const MockReply& odd :
       {reply(200, nested), reply(200, R"({"heartBeatTimer":18446744073709551615})"), reply(200, "\"\xff\""),
        reply(200, R"({"access_token":7})"),
        reply(200, R"({"access_token":"a","expires_in":-1e308,"heartBeatTimer":""})"),
        reply(200, concat(R"({"access_token":")", std::string(200'000, 'a'), "\"}")),
        reply(200, std::string(2 << 20, ' ')), reply(999, "\xff", {{"retry-after", "Fri, 99 Jan 0 00:00:00 GMT"}}),
        moved_to("http:"), moved_to("//["), moved_to("?\xff")}) {
    // A 401 makes sidf ask for a token, so that it reads the answers that have one.
    const bool has_token = count_of(odd.message.body, "access_token") != 0;
    const MockServer nrf([&](const Http2Message& asked) {
      return has_token && asked.header(":method") == "PUT" && asked.header("authorization").empty() ? reply(401) : odd;
    });
    const Server server(folder, concat(lab_config(), "nrf: {uri: 'http://127.0.0.1:", nrf.port(), "'}"));
    // This also matches "not registered at the NRF".
    ASSERT_TRUE(server.logs("registered at the NRF")) << server.log();
    expect_serving(server);
  }
}

}  // namespace
}  // namespace sidf::test

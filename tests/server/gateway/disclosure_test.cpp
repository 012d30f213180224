// A caller whom the UDM does not serve learns nothing of the SUPI.
#include "server/gateway/lab.hpp"
#include "support/credentials.hpp"

namespace sidf::test {
namespace {

/// A gateway whose UDM gives the answer that is passed to `ask`.
class Disclosure : public testing::Test {
 protected:
  Http2Message ask(const std::string& path, int status, std::string body, const Fields& headers = {},
                   std::string_view method = "POST") {
    {
      const std::lock_guard lock(mutex);
      said = reply(status, std::move(body), headers);
      if (status != 204 && status != 304) said.message.trailers = {{"x-user", vector_supi}};
    }
    return client.call(request(method, path, "{}"));
  }

  std::string redirection(const std::string& path, const std::string& location) {
    return ask(path, 307, "", {{"location", location}}).header("location");
  }

  std::mutex mutex;
  MockReply said;
  MockServer udm{[this](const Http2Message&) {
    const std::lock_guard lock(mutex);
    return said;
  }};
  Folder folder;
  Server server{folder, gateway_config(udm.port(), ", timeout: 60") + "audit: {file: audit.jsonl}"};
  Http2Client client{server.gateway()};
  const std::string asked = auth_data_path(suci_a);
  const std::string forwarded = auth_data_path(vector_supi);
  const std::string ueau = concat("/nudm-ueau/v1/", suci_a);
  const std::string result = R"({"authType":"5G_AKA"})";
};

TEST_F(Disclosure, OpensASuciInEachResourceThatTakesOne) {
  EXPECT_EQ(json_at(ask(asked, 200, result).body, "/supi"), vector_supi);
  EXPECT_EQ(json_at(ask(ueau + "/prose-security-information/generate-av", 200, result).body, "/supi"), vector_supi);
  const std::string gateway_data = "/security-information-rg?authenticated-ind=true";
  EXPECT_EQ(json_at(ask(ueau + gateway_data, 200, R"({"authInd":true})", {}, "GET").body, "/supi"), vector_supi);
  EXPECT_EQ(udm.requests().back().header(":path"), concat("/nudm-ueau/v1/", vector_supi, gateway_data));
}

TEST_F(Disclosure, LeavesItClosedElsewhere) {
  for (const std::string& path : {ueau, ueau + "?x", "/healthz" + ueau, ueau + "/auth-events", asked + "/more",
                                  ueau + "/gba-security-information/generate-av", forwarded + asked}) {
    EXPECT_EQ(ask(path, 200, result).body, result) << path;
    EXPECT_EQ(udm.requests().back().header(":path"), path);
  }
  for (const char* method : {"TRACE", "OPTIONS", "DELETE"}) {
    EXPECT_EQ(ask(asked, 200, result, {}, method).body, result) << method;
    EXPECT_EQ(udm.requests().back().header(":path"), asked);
  }
  EXPECT_EQ(file_text(folder.path("audit.jsonl")), "");
}

TEST_F(Disclosure, RefusesAPathThatAServerCouldReadOtherwise) {
  for (const char* end : {"/../../../healthz", "/%2e%2e/%2E%2E/.%2e/healthz", "/..;/x", "/..\\..\\x", "/./x", "//x",
                          "/security-information%2Fgenerate-auth-data", "/security-information-rg/", "/x#"}) {
    SCOPED_TRACE(end);
    expect_problem(ask(ueau + end, 200, result), 400, "INVALID_MSG_FORMAT");
  }
  for (const char* start : {"/healthz#", "/healthz;", "/healthz%3F", "/healthz%00", "/a/..", "/", "/nudm-sdm/v2/x",
                            "/NUDM-UEAU/V1/imsi-001010000000001/security-information/generate-auth-data"}) {
    SCOPED_TRACE(start);
    expect_problem(ask(start + asked, 200, result), 400, "INVALID_MSG_FORMAT");
  }
  EXPECT_EQ(udm.requests().size(), 0);
  EXPECT_EQ(file_text(folder.path("audit.jsonl")), "");
}

TEST_F(Disclosure, ASuccessThatIsNoAuthenticationResultBecomes502) {
  EXPECT_EQ(json_at(ask("/api/v1" + asked, 200, result).body, "/supi"), vector_supi);
  const std::vector<std::pair<int, std::string>> others = {{200, concat("<p>Sign in to see ", forwarded, "</p>")},
                                                           {200, concat(R"({"path":")", forwarded, "\"}")},
                                                           {200, ""},
                                                           {202, "{}"},
                                                           {204, ""}};
  for (const std::string& path : {asked, "/echo" + asked}) {
    for (const auto& [status, body] : others) {
      const Http2Message answer = ask(path, status, body, {{"x-path", forwarded}});
      expect_problem(answer, 502, "UNSPECIFIED_NF_FAILURE");
      EXPECT_LACKS(answer.body + answer.header("x-path"), vector_supi);
      EXPECT_EQ(answer.trailers, Fields{});
    }
  }
  EXPECT_TRUE(server.logs("has status 200, but is no authentication result"));
}

TEST_F(Disclosure, AResultGetsWhatTheUdmWouldHaveTakenFromTheSuci) {
  const auto completed = [&](const std::string& members) {
    const std::string body = concat(R"({"authType":"5G_AKA",)", members, "}");
    return ask(auth_data_path("suci-0-001-01-0678-0-0-0123456789"), 200, body,
               {{"content-length", concat(body.size())}})
        .body;
  };
  const std::string with_akma = completed(R"("akmaInd":true)");
  EXPECT_EQ(json_at(with_akma, "/routingId"), "0678");
  EXPECT_EQ(json_at(with_akma, "/supi"), "imsi-001010123456789");
  EXPECT_EQ(json_at(completed(R"("akmaInd":true,"routingId":"")"), "/routingId"), "0678");
  EXPECT_LACKS(completed(R"("akmaInd":false,"authAaa":true)"), "routingId");
  for (const char* empty : {R"("supi":"")", R"("supi":null)"})
    EXPECT_EQ(completed(empty), R"({"authType":"5G_AKA","supi":"imsi-001010123456789"})");
}

TEST_F(Disclosure, AnErrorKeepsWhatAnScpOrAusfActsOnUnlessItLooksLikeASupi) {
  const Fields routing = {{"3gpp-sbi-target-apiroot", "https://udm-20260115.example.com/core"},
                          {"3gpp-sbi-nf-peer-info", "srcinst=12345678-1234-1234-1234-123456789012"},
                          {"3gpp-sbi-binding", "bl=nf-set; nfset=set1.udmset.5gc.mnc012.mcc345"},
                          {"3gpp-sbi-target-nf-group-id", R"(nfgid="udm-group-15")"}};
  const auto body_with = [](std::string_view version, std::string_view error) {
    return concat(R"({"supportedApiVersions":["v2",")", version, R"("],"accessTokenError":{"error":")", error,
                  R"(","error_description":"not for bob"}})");
  };
  const Http2Message kept = ask(asked, 403, body_with("1.3.0", "invalid_scope"), routing);
  for (const auto& [name, value] : routing) EXPECT_EQ(kept.header(name), value);
  EXPECT_HAS(kept.body, R"("supportedApiVersions":["v2","1.3.0"],"accessTokenError":{"error":"invalid_scope"},)");

  Fields leaking = routing;
  for (auto& field : leaking) field.second += concat("/", vector_supi);
  const Http2Message dropped = ask(asked, 403, body_with(vector_supi, vector_supi), leaking);
  for (const auto& field : routing) EXPECT_EQ(dropped.header(field.first), "");
  EXPECT_EQ(dropped.body, ask(asked, 403, "{}").body);
}

TEST_F(Disclosure, AnErrorIsTheSameWhetherOrNotItRepeatsTheRightGuess) {
  const auto error_about = [&](const std::string& guess) {
    return ask(asked, 401, concat(R"({"detail":")", guess, R"(","cause":"NO_WAY","instance":")", forwarded, "\"}"),
               {{"x-echo", guess},
                {"etag", "\"hash\""},
                {"server", guess},
                {"retry-after", "7"},
                {"3gpp-sbi-producer-id", "nfinst=12345678-1234-1234-1234-123456789012"},
                {"www-authenticate",
                 concat(R"(Bearer realm=")", guess, R"(", error="invalid_token", error_description="not bob")")}});
  };
  const Http2Message right = error_about(vector_supi);
  expect_problem(right, 401, "NO_WAY");
  EXPECT_EQ(right.headers, (Fields{{":status", "401"},
                                   {"retry-after", "7"},
                                   {"3gpp-sbi-producer-id", "nfinst=12345678-1234-1234-1234-123456789012"},
                                   {"www-authenticate", R"(Bearer error="invalid_token")"},
                                   {"content-type", "application/problem+json"},
                                   {"content-length", concat(right.body.size())}}));
  EXPECT_EQ(right.trailers, Fields{});
  for (const char* guess : {"imsi-274012001002087", "001002086", "nai-bob%2540example.com"}) {
    const Http2Message wrong = error_about(guess);
    EXPECT_EQ(wrong.body, right.body);
    EXPECT_EQ(wrong.headers, right.headers);
  }
}

TEST_F(Disclosure, ATabEndsTheSchemeOfAChallenge) {
  for (const char* challenge : {"Bearer\t x=1", "Bearer\terror_description=bob"})
    EXPECT_EQ(ask(asked, 401, "", {{"www-authenticate", challenge}}).header("www-authenticate"), "Bearer");
}

TEST_F(Disclosure, AnErrorOfAnyShapeOrSizeBecomesASmallProblem) {
  for (const std::string& body : {concat(R"({"cause":"NO_274012001002086"})"), concat("<p>", vector_supi, "</p>"),
                                  concat(R"({"x":{"cause":"INNER"}})"), std::string(), std::string(8'000'000, '2')}) {
    const Http2Message answer = ask(asked, 500, body, {{"content-encoding", "gzip"}});
    expect_problem(answer, 500, "");
    EXPECT_EQ(answer.header("content-encoding"), "");
    EXPECT_LT(answer.body.size(), 200);
    EXPECT_LACKS(answer.body, "2086");
  }
  EXPECT_EQ(ask(asked, 304, "", {{"etag", "\"7\""}}, "GET").headers, (Fields{{":status", "304"}, {"etag", "\"7\""}}));
  EXPECT_EQ(ask(forwarded, 404, "as it is").body, "as it is") << "this caller knew the SUPI";
}

TEST_F(Disclosure, ARedirectionStillWorks) {
  for (const std::string root : {"http://other:7777", "https://[::1]/core", "http://udm-20260115.example.com", ""})
    EXPECT_EQ(redirection(asked + "?a=1", root + forwarded + "/more?hop=2"), root + asked + "?a=1");
  const std::string nai = auth_data_path("suci-1-example.com-0-0-0-a%2Fb%25");
  EXPECT_EQ(redirection(nai, "http://other" + auth_data_path("nai-a%2Fb%25%40example.com")), "http://other" + nai);
  const std::string guesses = concat("?a=imsi-274012001002085&b=", vector_supi);
  EXPECT_EQ(redirection(asked + guesses, forwarded + guesses), asked + guesses);
  for (const std::string& unsafe :
       {"/login?next=" + forwarded, concat("/users/", vector_supi, forwarded), "http://bob@other" + forwarded,
        std::string("/login?next=L251ZG0tdWVhdS92MS9pbXNpLTI3NDAxMjAwMTAwMjA4Ng"), std::string("http://other")})
    EXPECT_EQ(redirection(asked, unsafe), "") << unsafe;

  const Http2Message answer = ask(asked, 308, R"({"cause":"SCP_REDIRECTION","targetScp":"http://scp:7777"})",
                                  {{"3gpp-sbi-target-nf-id", "0b6a2a3c-1111-4222-8333-123456789012"}});
  EXPECT_EQ(answer.status(), 308);
  EXPECT_EQ(answer.header("3gpp-sbi-target-nf-id"), "0b6a2a3c-1111-4222-8333-123456789012");
  EXPECT_EQ(answer.header("content-type"), "application/json");
  EXPECT_EQ(json_at(answer.body, "/cause"), "SCP_REDIRECTION");
  EXPECT_EQ(json_at(answer.body, "/targetScp"), "http://scp:7777");
}

TEST(GatewayTokens, NoSuciIsOpenedWithoutOneAndTheAuditLineHasItsSubject) {
  const MockServer udm(plain_udm);
  const Folder folder;
  // As free5GC's NRF has it: RS512, the key in a certificate, and an empty issuer and audience.
  folder.shell("openssl req -x509 -newkey rsa:2048 -nodes -subj /O=free5gc -keyout nrf.key -out nrf.pem");
  const auto token = [&](std::string_view subject, std::string_view scope, std::string_view expiry = "2147483647") {
    const std::string claims = concat(R"({"iss":"","sub":")", subject, R"(","aud":"","scope":")", scope, R"(","exp":)",
                                      expiry, R"(,"iat":1700000000})");
    return Fields{{"authorization", bearer(folder.path("nrf.key"), "RS512", claims)}};
  };
  const Server server(folder, concat("sbi: off\naudit: {file: audit.jsonl}\n", vector_keys_yaml(),
                                     "gateway: {listen: 127.0.0.1:0, upstream: 'http://127.0.0.1:", udm.port(),
                                     "', oauth2: {public_key: nrf.pem, allow_empty_audience: true}}"));
  EXPECT_LACKS(server.log(), "sbi listening");
  Http2Client client(server.gateway());
  const auto ask = [&](const std::string& path, const Fields& headers) {
    return client.call(request("POST", path, "{}", headers));
  };
  for (const std::string& path : {auth_data_path(suci_a), auth_data_path(null_suci), auth_data_path("suci-broken"),
                                  concat("/nudm-ueau/v1/", suci_a, "/../x"), concat("/nudm-ueau/v1/", suci_a)}) {
    const Http2Message answer = ask(path, {});
    expect_problem(answer, 401, "TOKEN_MISSING");
    EXPECT_EQ(answer.header("www-authenticate"), R"(Bearer realm="http://sidf.test/nudm-ueau/v1")");
  }
  expect_problem(ask(auth_data_path(suci_a), {{"authorization", "Bearer a.b.c"}}), 401, "TOKEN_INVALID");
  expect_problem(ask(auth_data_path(suci_a), token("ausf", "nudm-ueau", "1700001000")), 401, "TOKEN_INVALID");
  expect_problem(ask(auth_data_path(suci_a), token("ausf", "nudm-ueid")), 403, "INSUFFICIENT_SCOPE");
  EXPECT_TRUE(server.logs("TOKEN_MISSING"));
  EXPECT_EQ(udm.requests().size(), 0);
  EXPECT_EQ(file_text(folder.path("audit.jsonl")), "");

  // Both are read before either is opened, and each keeps its own subject.
  for (const char* subject : {"ausf-1", "ausf-2"}) {
    client.submit(request("POST", auth_data_path(suci_a), "{}", token(subject, "nudm-ueau")),
                  [](const Http2Message& answer) { EXPECT_EQ(json_at(answer.body, "/supi"), vector_supi); });
  }
  client.finish();
  const auto lines = lines_of(file_text(folder.path("audit.jsonl")));
  ASSERT_EQ(lines.size(), 2);
  EXPECT_EQ(json_at(lines[0], "/subject"), "ausf-1");
  EXPECT_EQ(json_at(lines[1], "/subject"), "ausf-2");
  EXPECT_EQ(udm.requests().at(0).header("authorization"), token("ausf-1", "nudm-ueau")[0].second);
  for (const std::string& path : {auth_data_path(vector_supi), std::string("/nudm-sdm/v2/imsi-001010000000001")})
    EXPECT_EQ(ask(path, {}).status(), 200) << "the UDM checks the rest";
}

}  // namespace
}  // namespace sidf::test

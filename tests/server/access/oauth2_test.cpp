#include "support/credentials.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

TEST(OAuth2, GuardsEveryApiRouteOnEveryListener) {
  const Folder folder;
  make_signing_key(folder, "nrf", "RSA");
  const std::string config =
      "sbi: {listen: 127.0.0.1:0, oauth2: {public_key: nrf.pub, allow_empty_audience: true}}\nops: {listen: "
      "127.0.0.1:0, api: true}\n" +
      vector_keys_yaml();
  Server server(folder, config);
  Http2Client client(server.sbi());
  // As free5GC's NRF makes them.
  const std::string token = bearer(folder.path("nrf.key"), "RS512",
                                   R"({"iss":"","sub":"x","aud":"","scope":"nudm-ueid","exp":4102444800,"iat":1})");
  const std::string other_scope =
      bearer(folder.path("nrf.key"), "RS256", R"({"aud":"UDM","scope":"nudm-sdm","exp":4102444800})");
  const std::string body = concat(R"({"sucis":[],"suci":")", suci_a, "\"}");
  for (const std::string_view path :
       {deconceal_path, batch_path, std::string_view("/sidf/v1/inspect"), std::string_view("/sidf/v1/keys")}) {
    const char* method = path.ends_with("keys") ? "GET" : "POST";
    for (const auto& [authorization, status] :
         std::vector<std::pair<std::string, int>>{{token, 200}, {"", 401}, {token + "A", 401}, {other_scope, 403}}) {
      const Fields header = authorization.empty() ? Fields() : Fields{{"authorization", authorization}};
      for (const Http2Message& answer :
           {client.call(request(method, path, body, header)),
            http1(server.ops(), method, path, body, concat("Authorization: ", authorization, "\r\n"))}) {
        EXPECT_EQ(answer.status(), status) << path;
        EXPECT_EQ(answer.header("www-authenticate").starts_with("Bearer "), status != 200);
      }
    }
  }
  EXPECT_EQ(client.get("/healthz").status(), 200);
  EXPECT_EQ(http1(server.ops(), "GET", "/readyz").status(), 200);
  EXPECT_LACKS(server.log(), token.substr(10, 30));

  EXPECT_EQ(client.deconceal(suci_a, {{"authorization", token}}).status(), 200);
  make_signing_key(folder, "nrf", "EC");
  ASSERT_TRUE(server.reload(config));
  EXPECT_EQ(client.deconceal(suci_a, {{"authorization", token}}).status(), 401);
}

TEST(OAuth2, ATokenOpensOnlyForItsHolderFromOurNrfAndForOurPlmn) {
  const Folder folder;
  make_authority(folder, "ca");
  make_certificate(folder, "server", "ca");
  make_certificate(folder, "holder", "ca", "DNS:udm.example.com,URI:urn:uuid:AAAA");
  make_certificate(folder, "thief", "ca", "URI:urn:uuid:bbbb");
  make_certificate(folder, "nameless", "ca", "DNS:aaaa");
  make_signing_key(folder, "nrf", "EC");
  const Server server(folder,
                      "sbi: {listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key, client_ca: ca.pem}, "
                      "oauth2: {public_key: nrf.pub, issuer: cccc, bind_to_certificate: true}}\n"
                      "home_networks: [{mcc: 274, mnc: 012}]\n" +
                          vector_keys_yaml());
  const auto token_with = [&](std::string_view claims) {
    return bearer(folder.path("nrf.key"), "ES256",
                  concat(R"({"aud":"UDM","scope":"nudm-ueid","exp":4102444800,)", claims, "}"));
  };
  const auto ask = [&](const char* identity, const std::string& token) {
    return Http2Client(server.sbi(), tls_files(folder, identity)).deconceal(suci_a, {{"authorization", token}});
  };
  const std::string ours = R"("iss":"CCCC","sub":"aaaa")";
  const std::string token = token_with(ours);
  // Each verdict follows the opposite one for the same token.
  expect_problem(ask("thief", token), 401, "TOKEN_INVALID");
  EXPECT_EQ(ask("holder", token).status(), 200);
  for (const char* other : {"thief", "nameless"}) expect_problem(ask(other, token), 401, "TOKEN_INVALID");
  expect_problem(ask("nameless", token_with(R"("iss":"cccc")")), 401, "TOKEN_INVALID");

  for (const char* claim : {R"("producerPlmnId":{"mcc":"274","mnc":"012"})", R"("producerSnssaiList":[{"sst":1}])"})
    EXPECT_EQ(ask("holder", token_with(concat(ours, ",", claim))).status(), 200) << claim;
  for (const char* claim :
       {R"("producerPlmnId":{"mcc":"274","mnc":"12"})", R"("producerPlmnId":"274012")",
        R"("producerNfSetId":"set1.udmset.5gc.mnc012.mcc274")", R"("producerNfServiceSetId":"set1")"})
    expect_problem(ask("holder", token_with(concat(ours, ",", claim))), 401, "TOKEN_INVALID");
  for (const char* claims : {R"("iss":"dddd","sub":"aaaa")", R"("sub":"aaaa")"})
    expect_problem(ask("holder", token_with(claims)), 401, "TOKEN_INVALID");

  EXPECT_HAS(run_sidf({"check", "-c",
                       folder.write("unbound.yaml", "sbi: {oauth2: {public_key: nrf.pub, bind_to_certificate: true}}")})
                 .err,
             "set sbi.tls.client_ca");
}

TEST(OAuth2, ARefusalIsLoggedWithItsSenderAndItsReason) {
  const Folder folder;
  make_authority(folder, "ca");
  make_certificate(folder, "server", "ca");
  make_certificate(folder, "caller", "ca", "DNS:udm.example.com");
  const Server server(folder,
                      "sbi: {listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key, client_ca: ca.pem}, "
                      "oauth2: {public_key: ca.pem}}");
  Http2Client client(server.sbi(), tls_files(folder, "caller"));
  const Http2Message answer =
      client.deconceal(suci_a, {{"authorization", bearer(folder.path("caller.key"), "ES256", good_claims)}});
  EXPECT_EQ(answer.header("www-authenticate"),
            R"(Bearer realm="https://sidf.test/nudm-ueid/v1", error="invalid_token")");
  EXPECT_TRUE(server.logs(concat(R"(the token's signature is wrong"}; peer=127.0.0.1:)",
                                 port_of(FileDescriptor(::dup(client.fd()))), " client=udm.example.com\n")));
}

TEST(OAuth2, TheRealmIsTheUriOfTheApi) {
  const Folder folder;
  make_signing_key(folder, "nrf", "EC");
  const ReservedPort absent_udm;
  const std::string guarded = "listen: 127.0.0.1:0, oauth2: {public_key: nrf.pub}";
  const Server server(folder, concat("sbi: {", guarded, "}\nops: {listen: 127.0.0.1:0, api: true}\ngateway: {", guarded,
                                     ", upstream: 'http://127.0.0.1:", absent_udm.number(), "'}"));
  const std::string prefixed = concat("/site1/nudm-ueau/v1/", suci_a, "/security-information/generate-auth-data");
  EXPECT_EQ(Http2Client(server.gateway()).call(request("POST", prefixed, "{}")).header("www-authenticate"),
            R"(Bearer realm="http://sidf.test/site1/nudm-ueau/v1")");
  EXPECT_TRUE(server.logs(R"(is required"}; peer=127.0.0.1:)"));

  const std::string realm = R"(Bearer realm="http://sidf.test/nudm-ueid/v1")";
  const std::string other_scope = bearer(folder.path("nrf.key"), "ES256", R"({"aud":"UDM","exp":4102444800})");
  Http2Client client(server.sbi());
  EXPECT_EQ(client.deconceal(suci_a).header("www-authenticate"), realm);
  EXPECT_EQ(client.deconceal(suci_a, {{"authorization", other_scope}}).header("www-authenticate"),
            realm + R"(, error="insufficient_scope", scope="nudm-ueid")");
  EXPECT_EQ(http1(server.ops(), "GET", "/sidf/v1/keys").header("www-authenticate"), realm);
  for (const char* host : {R"(x", error="forged)", "x%0d%0aForged: 1", ""}) {
    RawClient raw(server.ops());
    raw.send(concat("GET /sidf/v1/keys HTTP/1.1\r\nHost: ", host, "\r\nConnection: close\r\n\r\n"));
    EXPECT_HAS(raw.read_until(), ": Bearer realm=\"/nudm-ueid/v1\"\r\n") << host;
  }
}

TEST(OAuth2, TakesEveryKeyOfTheNrfButNotItsAuthority) {
  const Folder folder;
  make_authority(folder, "ca");
  make_certificate(folder, "old", "ca");
  make_signing_key(folder, "next", "EC");
  make_signing_key(folder, "rsa", "RSA");
  make_signing_key(folder, "der", "EC");
  make_signing_key(folder, "retired", "EC");
  folder.shell(
      "(head -c -1 next.pub; cat old.pem ca.pem; head -n 2 retired.pub; sed 's/^/# /' retired.pub; "
      "cat rsa.pub) >all.pem; for k in next der; do openssl pkey -pubin -in $k.pub -outform DER; done >two.der");
  const auto config = [](const char* files) {
    return concat("sbi: {listen: 127.0.0.1:0, oauth2: {public_key: ", files, "}}\n", vector_keys_yaml());
  };
  Server server(folder, config("all.pem"));
  Http2Client client(server.sbi());
  const auto accepted = [&] {
    std::string names;
    for (const std::string name : {"old", "next", "rsa", "der", "ca", "retired"}) {
      const std::string token = bearer(folder.path(name + ".key"), name == "rsa" ? "RS256" : "ES256", good_claims);
      if (client.deconceal(suci_a, {{"authorization", token}}).status() == 200) names += name + " ";
    }
    return names;
  };
  EXPECT_EQ(accepted(), "old next rsa ");
  EXPECT_HAS(server.log(), "all.pem: part 3 is left out: is the CA of an earlier one");
  EXPECT_HAS(server.log(), "all.pem: part 4 is left out: holds no certificate or public key");
  ASSERT_TRUE(server.reload(config("[two.der, ca.pem]")));
  EXPECT_EQ(accepted(), "next der ca ");
  EXPECT_FALSE(server.reload(config("[two.der, old.key]")));
  EXPECT_HAS(server.log(), "old.key: holds no certificate or public key");
}

}  // namespace
}  // namespace sidf::test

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

}  // namespace
}  // namespace sidf::test

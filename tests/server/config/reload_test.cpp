// What a reload does with a file that an operator did not mean as it stands.
#include "support/credentials.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

class HalfWrittenFile : public testing::Test {
 protected:
  HalfWrittenFile() {
    make_authority(folder, "ca");
    make_certificate(folder, "server", "ca");
    make_certificate(folder, "listed", "ca", "DNS:listed.test,URI:urn:uuid:aaaa");
    make_certificate(folder, "unlisted", "ca", "DNS:unlisted.test,URI:urn:uuid:aaaa");
    make_signing_key(folder, "nrf", "EC");
  }

  /// Both listeners have mutual TLS and tokens. With an `admitted` name they also have every restriction.
  std::string listeners(const std::string& admitted = "") const {
    const std::string protection =
        concat("listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key, client_ca: ca.pem",
               admitted.empty() ? "" : concat(", client_names: [", admitted, "]"), "}, oauth2: {public_key: nrf.pub",
               admitted.empty() ? "" : ", issuer: cccc, bind_to_certificate: true", "}");
    return concat("sbi: {", protection, "}\ngateway: {", protection,
                  ", upstream: 'http://127.0.0.1:", absent_udm.number(), "'}\n");
  }

  /// The statuses of the two listeners for a SUCI with a wrong tag: 403 once the caller is admitted, and 0 for none.
  std::string statuses(const Server& server, const char* identity, const char* issuer = "cccc",
                       const char* subject = "aaaa") const {
    const std::string claims = concat(R"({"aud":"UDM","scope":"nudm-ueid nudm-ueau","exp":4102444800,"iss":")", issuer,
                                      R"(","sub":")", subject, "\"}");
    const Fields token = {{"authorization", bearer(folder.path("nrf.key"), "ES256", claims)}};
    const std::string forged = concat(suci_a, "00");
    const std::string path = concat("/nudm-ueau/v1/", forged, "/security-information/generate-auth-data");
    const TlsFiles files = tls_files(folder, identity);
    return concat(Http2Client(server.sbi(), files).deconceal(forged, token).status(), " ",
                  Http2Client(server.gateway(), files).call(request("POST", path, "{}", token)).status());
  }

  bool watch_reloads(const Server& server, const std::string& config) const {
    const std::size_t before = count_of(server.log(), "configuration reloaded");
    folder.write("sidf.yaml", config);
    return eventually([&] { return count_of(server.log(), "configuration reloaded") > before; });
  }

  Folder folder;
  ReservedPort absent_udm;
};

TEST_F(HalfWrittenFile, LiftsNoRestrictionAndKeepsTheWatchUntilSighup) {
  const std::string watch = "reload_on_change: true\n";
  Server server(folder, vector_keys_yaml() + listeners("listed.test") + watch);
  ASSERT_TRUE(watch_reloads(server, vector_keys_yaml() + "log: {identities: true}\n" + listeners()));
  EXPECT_EQ(statuses(server, "listed"), "403 403");
  EXPECT_EQ(statuses(server, "unlisted"), "0 0");
  EXPECT_EQ(statuses(server, "listed", "another-nrf"), "401 401");
  EXPECT_EQ(statuses(server, "listed", "cccc", "another-instance"), "401 401");
  EXPECT_HAS(server.log(), "log.identities is on") << "the rest is applied";
  EXPECT_HAS(server.log(),
             "half written: sbi.tls.client_names, sbi.oauth2.issuer, sbi.oauth2.bind_to_certificate, "
             "gateway.tls.client_names, gateway.oauth2.issuer, gateway.oauth2.bind_to_certificate, reload_on_change; "
             "SIGHUP would lift them");

  ASSERT_TRUE(watch_reloads(server, vector_keys_yaml() + listeners("unlisted.test") + watch));
  EXPECT_EQ(statuses(server, "listed"), "0 0");
  EXPECT_EQ(statuses(server, "unlisted"), "403 403");

  ASSERT_TRUE(server.reload(vector_keys_yaml() + listeners()));
  EXPECT_EQ(statuses(server, "listed", "another-nrf", "another-instance"), "403 403");
}

TEST(ReplacedKey, IsAppliedWithAWarningThatHasBothPublicKeys) {
  const auto key = [](const char* name, const std::string& secret) {
    return concat("- {", name, ", hex: '", secret, "'}\n");
  };
  const std::string start = "sbi: {listen: 127.0.0.1:0}\nkeys:\n";
  const std::string other(64, '1');
  const std::string first = start + key("id: 1, scheme: A", private_a);
  const Folder folder;
  Server server(folder, first);
  const auto warnings_after = [&](const std::string& config) {
    const std::size_t logged = server.log().size();
    EXPECT_TRUE(server.reload(config)) << server.log();
    const std::string news = server.log().substr(logged);
    return count_of(news, "is now another key") == 0 ? "" : news;
  };
  EXPECT_EQ(warnings_after(first + key("id: 2, scheme: A", other) + key("id: 1, scheme: B", private_b)), "");
  EXPECT_EQ(warnings_after(first), "");

  const std::string replaced = warnings_after(start + key("id: 1, scheme: A", other));
  const std::string other_public = json_at(Http2Client(server.sbi()).get("/sidf/v1/keys").body, "/keys/0/publicKey");
  EXPECT_HAS(replaced, "key 1 of scheme A is now another key");
  EXPECT_HAS(replaced, concat("its public key was ", public_a, " and is ", other_public, "\n"));
  EXPECT_EQ(Http2Client(server.sbi()).deconceal(suci_a).status(), 403);

  ASSERT_TRUE(server.reload(first));
  EXPECT_HAS(warnings_after(first + key("id: 1, scheme: A, network: 274-012", other)),
             "key 1 of scheme A for 274-012 is now");
  EXPECT_EQ(warnings_after(start + key("id: any, scheme: A", private_a)), "");
  EXPECT_EQ(count_of(warnings_after(start + key("id: any, scheme: A", other)), "key any of scheme A is now"), 1);
}

}  // namespace
}  // namespace sidf::test

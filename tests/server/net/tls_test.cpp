#include <list>

#include "support/credentials.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

class Tls : public testing::Test {
 protected:
  Tls() {
    make_authority(folder, "ca");
    make_certificate(folder, "server", "ca");
  }

  static std::string config(const std::string& more_tls = "") {
    return concat("sbi: {listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key", more_tls, "}}\n",
                  vector_keys_yaml());
  }

  static int status_for(const Server& server, const TlsFiles& files) {
    return Http2Client(server.sbi(), files).deconceal(suci_a).status();
  }

  Folder folder;
};

TEST_F(Tls, Serves12And13WithAlpnAndNothingOlder) {
  const Server server(folder, config());
  TlsFiles files = tls_files(folder);
  for (const int version : {TLS1_2_VERSION, TLS1_3_VERSION}) {
    files.version = version;
    Http2Client client(server.sbi(), files);
    expect_answers(client, vector_cases());
    EXPECT_EQ(count_of(client
                           .call(request(
                               "POST", batch_path,
                               batch_body(std::vector<Case>(1000, {.suci = null_suci})) + std::string(1 << 20, ' ')))
                           .body,
                       "imsi-"),
              1000);
  }
  files.version = TLS1_1_VERSION;
  EXPECT_EQ(status_for(server, files), 0);
  EXPECT_EQ(Http2Client(server.sbi()).deconceal(suci_a).status(), 0);
  EXPECT_EQ(run({"curl", "-s", "-o", "/dev/null", "-w", "%{http_version} %{http_code}", "--cacert", files.ca,
                 concat("https://127.0.0.1:", server.sbi(), "/healthz")})
                .out,
            "2 200");
}

TEST_F(Tls, MutualTlsAdmitsOnlyTheListedClientsOfTheAuthority) {
  make_authority(folder, "other-ca");
  make_certificate(folder, "ausf", "ca", "DNS:ausf.example.com");
  make_certificate(folder, "by-uri", "ca", "URI:urn:uuid:1234");
  make_certificate(folder, "smf", "ca", "'DNS:smf.example.com,DNS:*.example.com'");
  make_certificate(folder, "impostor", "other-ca", "DNS:ausf.example.com");
  Server server(folder, config(", client_ca: ca.pem"));
  EXPECT_EQ(status_for(server, tls_files(folder, "smf")), 200);
  EXPECT_EQ(status_for(server, tls_files(folder)), 0);
  EXPECT_EQ(status_for(server, tls_files(folder, "impostor")), 0);
  EXPECT_TRUE(server.logs("unable to get local issuer certificate"));

  ASSERT_TRUE(server.reload(config(", client_ca: ca.pem, client_names: [AUSF.example.com, 'urn:uuid:1234']")));
  EXPECT_EQ(status_for(server, tls_files(folder, "ausf")), 200);
  EXPECT_EQ(status_for(server, tls_files(folder, "by-uri")), 200);
  EXPECT_EQ(status_for(server, tls_files(folder, "smf")), 0);
}

TEST_F(Tls, CertificatesReloadWithoutDroppingConnections) {
  Server server(folder, config());
  Http2Client earlier(server.sbi(), tls_files(folder));
  make_authority(folder, "new-ca");
  make_certificate(folder, "server", "new-ca");
  ASSERT_TRUE(server.reload(config()));
  EXPECT_EQ(status_for(server, {folder.path("new-ca.pem")}), 200);
  EXPECT_EQ(status_for(server, tls_files(folder)), 0);
  EXPECT_EQ(earlier.deconceal(suci_a).status(), 200);

  folder.shell("cp ca.key server.key");
  EXPECT_FALSE(server.reload(config()));
  EXPECT_HAS(server.log(), "is not the key of the certificate");
  EXPECT_EQ(status_for(server, {folder.path("new-ca.pem")}), 200);
}

TEST_F(Tls, AReloadEndsTheConnectionsOfThoseClientsThatItRemovesAndNoOthers) {
  make_authority(folder, "old-ca");
  folder.shell(
      "cat ca.pem old-ca.pem >both.pem; openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
      "-subj /CN=middle -keyout middle.key -out middle.pem -CA ca.pem -CAkey ca.key");
  make_certificate(folder, "stays", "middle", "DNS:stays.test");
  folder.shell("cat middle.pem >>stays.pem");
  make_certificate(folder, "loses-name", "ca", "DNS:goes.test");
  make_certificate(folder, "loses-ca", "old-ca", "DNS:stays.test");
  const ReservedPort absent_udm;
  const auto both_listeners = [&](const std::string& more_tls) {
    return concat(config(more_tls), "gateway: {listen: 127.0.0.1:0, upstream: 'http://127.0.0.1:", absent_udm.number(),
                  "', tls: {cert: server.pem, key: server.key", more_tls, "}}\n");
  };
  Server server(folder, both_listeners(", client_ca: both.pem"));
  std::list<Http2Client> staying;
  std::list<Http2Client> removed;
  for (const std::uint16_t port : {server.sbi(), server.gateway()}) {
    ASSERT_NE(staying.emplace_back(port, tls_files(folder, "stays")).get("/healthz").status(), 0);
    for (const char* identity : {"loses-name", "loses-ca"})
      ASSERT_NE(removed.emplace_back(port, tls_files(folder, identity)).get("/healthz").status(), 0);
  }
  // A date that has passed since the handshake is no reason to end a connection.
  set_expiry(folder, "ca", "ca", 1000);
  ASSERT_TRUE(server.reload(both_listeners(", client_ca: ca.pem, client_names: [stays.test]")));
  for (Http2Client& client : removed) {
    EXPECT_EQ(client.deconceal(suci_a).status(), 0);
    EXPECT_TRUE(eventually([&] {
      client.step(1ms);
      return !client.open();
    }));
    EXPECT_TRUE(client.goaway_received());
  }
  for (Http2Client& client : staying) {
    EXPECT_NE(client.get("/healthz").status(), 0);
    EXPECT_FALSE(client.goaway_received());
  }
  EXPECT_TRUE(server.logs("(goes.test), since client_ca and client_names no longer admit it"));
}

/// Shakes hands on a socket that was connected earlier.
class LateClient final : public Http2Peer {
 public:
  LateClient(FileDescriptor socket, const TlsFiles& files) : Http2Peer(std::move(socket), false, files) {}

 private:
  void on_message(std::int32_t /*id*/, Http2Message /*message*/) override {}
};

TEST_F(Tls, AHandshakeThatBeganBeforeAReloadIsJudgedByTheNewNames) {
  make_certificate(folder, "removed", "ca", "DNS:goes.test");
  const std::string ops = "ops: {listen: 127.0.0.1:0}\n";
  Server server(folder, config(", client_ca: ca.pem") + ops);
  FileDescriptor socket = connect_to(server.sbi());
  ASSERT_TRUE(eventually([&] { return server.metric(R"(sidf_connections{listener="sbi"})") == 1; }));
  ASSERT_TRUE(server.reload(config(", client_ca: ca.pem, client_names: [stays.test]") + ops));
  const LateClient client(std::move(socket), tls_files(folder, "removed"));
  EXPECT_TRUE(server.logs("(goes.test), since client_ca and client_names no longer admit it"));
}

TEST_F(Tls, ANameWithALeadingDotAdmitsThoseBelowIt) {
  make_certificate(folder, "below", "ca", "DNS:udm.site.core.test");
  make_certificate(folder, "beside", "ca", "DNS:core.test,DNS:hardcore.test");
  const Server server(folder, config(", client_ca: ca.pem, client_names: [.core.test]"));
  EXPECT_EQ(status_for(server, tls_files(folder, "below")), 200);
  EXPECT_EQ(status_for(server, tls_files(folder, "beside")), 0);
}

TEST_F(Tls, AnIntermediateAuthorityAloneAdmitsItsOwnClientsOnly) {
  make_authority(folder, "root");
  folder.shell(
      "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=middle "
      "-keyout middle.key -out middle.pem -CA root.pem -CAkey root.key; cat middle.pem root.pem >both.pem");
  make_certificate(folder, "own", "middle");
  make_certificate(folder, "sibling", "root");
  Server server(folder, config(", client_ca: middle.pem"));
  EXPECT_EQ(status_for(server, tls_files(folder, "own")), 200);
  EXPECT_EQ(status_for(server, tls_files(folder, "sibling")), 0);

  ASSERT_TRUE(server.reload(config(", client_ca: both.pem")));
  EXPECT_EQ(status_for(server, tls_files(folder, "own")), 200);
  set_expiry(folder, "root", "root", 1000);
  folder.shell("cat middle.pem root.pem >both.pem");
  ASSERT_TRUE(server.reload(config(", client_ca: both.pem")));
  EXPECT_EQ(status_for(server, tls_files(folder, "own")), 0) << "a root that is given still counts";
}

}  // namespace
}  // namespace sidf::test

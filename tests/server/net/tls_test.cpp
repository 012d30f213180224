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

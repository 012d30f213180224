#include "support/credentials.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

class Renewal : public testing::Test {
 protected:
  Renewal() {
    make_authority(folder, "ca");
    make_certificate(folder, "server", "ca");
  }

  static std::string config(const std::string& more = "") {
    return concat("sbi: {listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key}}\nops: {listen: 127.0.0.1:0}\n",
                  vector_keys_yaml(), more);
  }

  static double expiry(const Server& server, const char* use, int position = 1) {
    return server.metric(
        concat(R"(sidf_certificate_expiry_timestamp_seconds{use=")", use, R"(",position=")", position, "\"}"));
  }

  bool is_trusted_by(const Server& server, const char* authority) const {
    return Http2Client(server.sbi(), TlsFiles{folder.path(authority)}).deconceal(suci_a).status() == 200;
  }

  Folder folder;
};

TEST_F(Renewal, FollowsASecretsSwapAndOutlastsHalfAPair) {
  folder.shell("mkdir ..1; mv server.* ..1; ln -s ..1 ..data; ln -s ..data/server.pem ..data/server.key .");
  const Server server(folder, config("reload_on_change: true"));
  Http2Client earlier(server.sbi(), tls_files(folder));
  make_authority(folder, "ca2");
  make_certificate(folder, "second", "ca2");
  set_expiry(folder, "second", "ca2", 4102444800);
  folder.shell(
      "mkdir ..2; mv second.pem ..2/server.pem; mv second.key ..2/server.key; "
      "ln -s ..2 ..new; mv -T ..new ..data; rm -r ..1");
  ASSERT_TRUE(server.logs("configuration reloaded"));
  EXPECT_TRUE(is_trusted_by(server, "ca2.pem"));
  EXPECT_EQ(expiry(server, "sbi.tls.cert"), 4102444800);

  make_certificate(folder, "third", "ca");
  folder.shell("cat third.pem >server.pem");
  ASSERT_TRUE(server.logs("is not the key of the certificate"));
  EXPECT_HAS(server.log(), concat("after a change to ", folder.path("server.pem"), "\n"));
  EXPECT_TRUE(is_trusted_by(server, "ca2.pem"));
  folder.shell("cat third.key >server.key");
  ASSERT_TRUE(eventually([&] { return count_of(server.log(), "configuration reloaded") == 2; }));
  EXPECT_TRUE(is_trusted_by(server, "ca.pem"));
  EXPECT_EQ(server.metric(R"(sidf_reloads_total{result="failed"})"), 1);
  EXPECT_EQ(earlier.deconceal(suci_a).status(), 200);
}

TEST_F(Renewal, WaitsForAFileThatOnlyTheNewConfigurationNames) {
  Server server(folder, lab_config());
  const std::string listeners =
      "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0, api: true}\nreload_on_change: true\n";
  ASSERT_TRUE(server.reload(listeners));
  folder.write("sidf.yaml", listeners + "keys: [{id: 1, scheme: A, file: late.hex}]");
  ASSERT_TRUE(server.logs("late.hex): cannot be read"));
  folder.write("late.hex", private_a);
  ASSERT_TRUE(eventually([&] { return count_of(server.log(), "configuration reloaded") == 2; }));
  expect_serving(server);
}

TEST_F(Renewal, ACertificateThatRunsOutIsToldOfAndEndsReadiness) {
  set_expiry(folder, "server", "ca", std::time(nullptr) + 2);
  Server server(folder, config());
  EXPECT_HAS(server.log(), "sbi.tls.cert: certificate 1 (server) expire");
  ASSERT_TRUE(server.becomes_ready(false));
  EXPECT_TRUE(server.logs("(server) expired at") && server.logs("not ready: a listener's certificate"));
  make_certificate(folder, "server", "ca");
  ASSERT_TRUE(server.reload(config()));
  EXPECT_TRUE(server.becomes_ready() && server.logs("ready again"));
}

TEST_F(Renewal, EachCertificateInUseHasItsSeriesAndItsWarning) {
  const std::string settings = concat(
      "sbi: {listen: 127.0.0.1:0, tls: {cert: chain.pem, key: server.key, client_ca: cas.pem}, oauth2: {public_key: "
      "ca.pem}}\n"
      "ops: {listen: 127.0.0.1:0}\n"
      "gateway: {listen: 127.0.0.1:0, upstream: 'https://127.0.0.1:",
      ReservedPort().number(), "', upstream_tls: {ca: ca.pem, cert: server.pem, key: server.key}}\n");
  const auto warnings = [&] {
    folder.shell("cat server.pem ca.pem >chain.pem; cat old-ca.pem ca.pem >cas.pem");
    const Outcome outcome = run_sidf({"check", "-c", folder.write("sidf.yaml", settings)});
    EXPECT_EQ(outcome.code, 0);
    return outcome.err;
  };
  make_authority(folder, "old-ca");
  EXPECT_LACKS(warnings(), "certificate");
  const std::time_t soon = std::time(nullptr) + std::time_t{13} * 86400 + 3600;
  set_expiry(folder, "ca", "ca", soon);
  set_expiry(folder, "old-ca", "old-ca", 1000);
  const std::string text = warnings();
  EXPECT_EQ(count_of(text, "Z, in 13 days"), 4) << text;
  EXPECT_HAS(text, "warning: sbi.tls.client_ca: certificate 1 (old-ca) expired at 1970-01-01T00:16:40Z");

  Server server(folder, settings);
  EXPECT_EQ(expiry(server, "sbi.tls.client_ca"), 1000);
  EXPECT_EQ(expiry(server, "gateway.upstream_tls.cert"), expiry(server, "sbi.tls.cert"));
  for (const double time : {expiry(server, "sbi.tls.cert", 2), expiry(server, "sbi.tls.client_ca", 2),
                            expiry(server, "sbi.oauth2.public_key"), expiry(server, "gateway.upstream_tls.ca")})
    EXPECT_EQ(time, soon);
  EXPECT_TRUE(server.becomes_ready());
  folder.shell("cp old-ca.pem cas.pem");
  ASSERT_TRUE(server.reload(settings));
  EXPECT_TRUE(server.becomes_ready(false)) << "no client could pass";
}

}  // namespace
}  // namespace sidf::test

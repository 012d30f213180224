#include <openssl/crypto.h>

#include "support/credentials.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

/// Runs sidf under OpenSSL's FIPS provider, with its strictest checks. The tests' own process stays outside FIPS mode.
class FipsMode : public testing::Test {
 protected:
  FipsMode() {
    folder.shell(concat("openssl fipsinstall -quiet -pedantic -out module.cnf -module ",
                        OPENSSL_info(OPENSSL_INFO_MODULES_DIR), "/fips.so"));
    configure("fips = fips_sect", "default_properties = fips=yes");
  }

  void configure(const char* provider, const char* properties) const {
    folder.write("openssl.cnf", concat("openssl_conf = init\n.include ", folder.path("module.cnf"),
                                       "\n[init]\nproviders = providers\nalg_section = algorithms\n[providers]\n",
                                       provider, "\nbase = on\n[on]\nactivate = 1\n[algorithms]\n", properties, "\n"));
  }

  std::string environment() const { return "OPENSSL_CONF=" + folder.path("openssl.cnf"); }

  Outcome sidf(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"env", environment(), SIDF_PROGRAM});
    return run(arguments);
  }

  static std::string line_of(const Outcome& outcome) {
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    return std::string(trim(outcome.out));
  }

  Folder folder;
  std::string pem_a = SIDF_SOURCE_DIR "/keys/test-profile-a.pem";
  std::string pem_b = SIDF_SOURCE_DIR "/keys/test-profile-b.pem";
  std::string keys_b =
      concat("keys:\n- {id: 2, scheme: B, file: ", pem_b, "}\n- {id: 27, scheme: B, hex: ", private_b, "}\n");
  std::string key_a = concat("- {id: 1, scheme: A, file: ", pem_a, "}\n");
};

TEST_F(FipsMode, ServesProfileBOverTlsAndRefusesToReloadAnotherKey) {
  make_authority(folder, "ca");
  make_certificate(folder, "server", "ca");
  const std::string config = "sbi: {listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key}}\n" + keys_b;
  Server server(folder, config, {"env", environment()});
  EXPECT_HAS(server.log(), "crypto back end fips");
  Http2Client client(server.sbi(), tls_files(folder));
  std::vector<Case> cases = distinct_cases(40, {2, 27}, 7);
  std::copy_if(vector_cases().begin(), vector_cases().end(), std::back_inserter(cases),
               [](const Case& row) { return row.suci.find("-2-2-") != std::string::npos; });
  ASSERT_GT(cases.size(), 40);
  expect_answers(client, cases);
  EXPECT_EQ(json_at(client.get("/sidf/v1/keys").body, "/keys/0/publicKey"), public_b);
  EXPECT_FALSE(server.reload(config + key_a));
  EXPECT_HAS(server.log(), "key 1 (" + pem_a + "): OpenSSL is in FIPS mode, which has no X25519");
  expect_answers(client, cases);
}

TEST_F(FipsMode, TheProviderRefusesAPointThatIsNotOnTheCurve) {
  const std::string x_without_point = concat("02", std::string(63, '0'), "1");
  const std::string wrong_y = concat("04", std::string(public_b).substr(2), std::string(63, '0'), "1");
  for (const std::string& point : {x_without_point, wrong_y}) {
    const Outcome outcome =
        sidf({"deconceal", "--key", pem_b, concat("suci-0-274-012-0-2-2-", point, std::string(26, '0')), suci_b});
    EXPECT_HAS(outcome.err, "ephemeral key");
    EXPECT_HAS(outcome.out, vector_supi);
    EXPECT_HAS(sidf({"conceal", vector_supi, "--scheme", "B", "--key-id", "2", "--public-key", point}).err, "point");
  }
}

TEST_F(FipsMode, NamesEachKeyThatItCannotUse) {
  const std::string hybrid = folder.path("hybrid.pem");
  ASSERT_EQ(run_sidf({"keygen", "--scheme", "mlkem768-x25519", "-o", hybrid}).code, 0);
  const std::string with_a = folder.write("a.yaml", "sbi: {listen: 127.0.0.1:0}\n" + keys_b + key_a);
  const std::string with_hex = folder.write("hex.yaml", concat(keys_b, "- {id: 9, scheme: A, hex: ", private_a, "}\n"));
  const std::string with_hybrid =
      folder.write("hybrid.yaml", keys_b + "- {id: 5, scheme: mlkem768-x25519, file: hybrid.pem}\n");
  const std::vector<std::pair<std::vector<std::string>, std::string>> rows = {
      {{"serve", "-c", with_a}, "key 1"},
      {{"check", "-c", with_hex}, "key 9"},
      {{"keys", "-c", with_hybrid}, "key 5"},
      {{"deconceal", "--key", pem_a, suci_a}, pem_a},
      {{"conceal", vector_supi, "--scheme", "A", "--key-id", "1", "--public-key", public_a}, "X25519"},
      {{"keygen", "--scheme", "A", "-o", folder.path("new.pem")}, "X25519"}};
  for (const auto& row : rows) {
    const Outcome outcome = sidf(row.first);
    EXPECT_EQ(outcome.code, 2) << row.first[0];
    EXPECT_HAS(outcome.err, row.second);
    EXPECT_HAS(outcome.err, "FIPS mode, which has no X25519");
  }
  EXPECT_FALSE(std::filesystem::exists(folder.path("new.pem")));
}

TEST_F(FipsMode, ItsKeysAndSucisWorkOutsideItAndTheOtherWayRound) {
  for (const std::string scheme : {"B", "mlkem768"}) {
    ASSERT_EQ(sidf({"keygen", "--scheme", scheme, "-o", folder.path(scheme)}).code, 0);
    const std::string config =
        folder.write("made.yaml", concat("keys: [{id: 1, scheme: ", scheme, ", file: ", scheme, "}]\n"));
    EXPECT_EQ(line_of(sidf({"keys", "-c", config})), line_of(run_sidf({"keys", "-c", config})));
    const std::vector<std::string> conceal = {"conceal", "-c", config, vector_supi};
    EXPECT_EQ(line_of(run_sidf({"deconceal", "-c", config, line_of(sidf(conceal))})), vector_supi);
    EXPECT_EQ(line_of(sidf({"deconceal", "-c", config, line_of(run_sidf(conceal))})), vector_supi);
  }
}

TEST_F(FipsMode, BothSignsOfAPublicKeyAreFound) {
  // The second scalar is the negative of the published one.
  const std::string config = folder.write(
      "signs.yaml",
      keys_b + "- {id: 3, scheme: B, hex: 0e54ef8ab88143390aab15e3a03c974e5b7fca9849175cd8af3c67c165033877}\n");
  const std::string listed = line_of(sidf({"keys", "-c", config, "--json"}));
  EXPECT_HAS(listed, public_b);
  EXPECT_HAS(listed, "03" + std::string(public_b).substr(2));
}

TEST_F(FipsMode, NoSettingGetsRoundTheProvider) {
  const std::string config = folder.write("sidf.yaml", "crypto_backend: openssl\n" + keys_b);
  EXPECT_HAS(line_of(sidf({"check", "-c", config})), "back end fips");
  configure("fips = fips_sect", "");
  EXPECT_HAS(line_of(sidf({"check", "-c", config})), "back end fips");
  configure("fips = fips_sect\ndefault = on", "");
  EXPECT_HAS(line_of(sidf({"check", "-c", config})), "back end openssl");
  configure("default = on", "default_properties = fips=yes");
  EXPECT_HAS(sidf({"check", "-c", config}).err, "its FIPS provider is not loaded");
}

}  // namespace
}  // namespace sidf::test

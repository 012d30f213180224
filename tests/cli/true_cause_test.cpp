// A refusal must lead to the real mistake, and not to the first check that happened to fail.
#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

constexpr const char* annex_key_file = SIDF_SOURCE_DIR "/keys/test-profile-a.pem";

TEST(TrueCause, ASimWithAPublishedKeyIsNamedButNotUnmasked) {
  const Folder folder;
  const std::string own_key = folder.write("own.hex", std::string(64, '1'));
  for (const char* suci : {suci_a, suci_b}) {
    for (const auto& arguments :
         std::vector<std::vector<std::string>>{{"deconceal", "--explain", suci},
                                               {"deconceal", "--explain", "--key", own_key, suci},
                                               {"deconceal", "--explain", "--json", "--key", own_key, suci}}) {
      const Outcome outcome = run_sidf(arguments);
      EXPECT_EQ(outcome.code, 1);
      EXPECT_HAS(outcome.out, "this SIM holds a published test key, from TS 33.501 annex C.4, so anyone can unmask it");
      EXPECT_LACKS(outcome.out + outcome.err, "001002086");
    }
  }
  const std::string private_suci = run_sidf({"conceal", vector_supi, "--key", own_key, "--scheme", "A"}).out;
  const std::string said = run_sidf({"deconceal", "--explain", "--key", annex_key_file, private_suci}).out;
  EXPECT_HAS(said, "the UE holds another public key");
  EXPECT_LACKS(said, "published");
}

TEST(TrueCause, ASuciThatIsTooShortForAnMsinIsCalledCutBeforeTheKeyIsBlamed) {
  const std::string whole = suci_a;
  for (const std::size_t lost : {2U, 8U, 20U}) {
    const Outcome outcome =
        run_sidf({"deconceal", "--explain", "--key", annex_key_file, whole.substr(0, whole.size() - lost)});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_HAS(outcome.out, "result             the SUCI seems cut short");
    EXPECT_LACKS(outcome.out, "UE should hold");
    EXPECT_HAS(outcome.err, "cut short");
  }
  const std::string damaged = whole.substr(0, whole.size() - 1) + "0";
  EXPECT_LACKS(run_sidf({"deconceal", "--explain", "--key", annex_key_file, damaged}).out, "cut short");
}

TEST(TrueCause, ANaiWithoutARealmIsToldSo) {
  for (const char* nai : {"type0.rid0.schid0.userid0123456789", "type1.rid0.schid0.useridalice"}) {
    const Outcome outcome = run_sidf({"deconceal", nai});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_HAS(outcome.err, "the realm is missing");
  }
  EXPECT_HAS(run_sidf({"conceal", "--scheme", "null", "nai-alice"}).err, "the realm is missing");
}

TEST(TrueCause, ANetworkThatDiffersOnlyInTheLengthOfItsMncGetsThatHint) {
  const Folder folder;
  const std::string config = folder.write("c.yaml", "home_networks: [{mcc: '001', mnc: '01'}]");
  const auto said = [&](const char* plmn) {
    return run_sidf({"deconceal", "--explain", "-c", config, concat("suci-0-", plmn, "-0-0-0-123456789")});
  };
  for (const char* plmn : {"001-010", "001-001"}) {
    const Outcome outcome = said(plmn);
    EXPECT_EQ(outcome.code, 1);
    EXPECT_HAS(outcome.out, "differs from the listed 001-01 only in the length of the MNC");
    EXPECT_HAS(outcome.err, "length of the MNC");
  }
  EXPECT_LACKS(said("001-02").out + said("002-010").out, "length of the MNC");
}

TEST(TrueCause, AConfigMapOrASecretGivesEachOfItsKeys) {
  const Folder folder;
  folder.shell(concat("umask 077; cp ", annex_key_file, " a; cp ", SIDF_SOURCE_DIR,
                      "/keys/test-profile-b.pem b; cat a b >both;",
                      "{ echo 'kind: ConfigMap'; echo data:; echo '  curve25519-1.key: |'; sed 's/^/    /' a;",
                      "  echo '  secp256r1-2.key: |'; sed 's/^/    /' b; } >map.yaml;",
                      "echo \"{kind: Secret, data: {1.key: $(base64 -w0 a), 2.key: $(base64 -w0 b)}}\" >secret.yaml"));
  for (const char* file : {"map.yaml", "secret.yaml", "both"}) {
    const Outcome outcome = run_sidf({"deconceal", "--key", folder.path(file), suci_a, suci_b});
    EXPECT_EQ(outcome.out, concat(vector_supi, "\n", vector_supi, "\n")) << outcome.err;
  }
  EXPECT_EQ(json_at(run_sidf({"keys", "--json", "--key", folder.path("map.yaml")}).out, "/keys/1/id"), "2");
}

}  // namespace
}  // namespace sidf::test

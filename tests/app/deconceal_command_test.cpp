#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

constexpr const char* shipped_config = SIDF_SOURCE_DIR "/config/sidf.yaml";

TEST(CommandLine, HasHelpAVersionAndExitCode2ForBadUsage) {
  EXPECT_TRUE(run_sidf({"--version"}).out.starts_with("sidf 0."));
  const Outcome help = run_sidf({"--help"});
  EXPECT_EQ(help.code, 0);
  for (const char* command : {"serve", "deconceal", "inspect", "conceal", "keygen", "keys", "check"})
    EXPECT_HAS(help.out, command);
  for (const auto& arguments : std::vector<std::vector<std::string>>{
           {}, {"frobnicate"}, {"serve"}, {"inspect"}, {"deconceal", "-c", "/nonexistent", suci_a}}) {
    const Outcome outcome = run_sidf(arguments);
    EXPECT_EQ(outcome.code, 2);
    EXPECT_TRUE(outcome.out.empty() && !outcome.err.empty());
  }
}

TEST(DeconcealCommand, PrintsASupiALineWithTheShippedConfiguration) {
  const Outcome good =
      run_sidf({"deconceal", "-c", shipped_config, suci_a, suci_b, vector_cases()[2].suci, vector_cases()[3].suci});
  EXPECT_EQ(good.code, 0) << good.err;
  EXPECT_EQ(lines_of(good.out),
            (std::vector<std::string>{vector_supi, vector_supi, vector_cases()[2].supi, vector_cases()[3].supi}));
  const Outcome mixed = run_sidf({"deconceal", "-c", shipped_config, "--json", "nonsense", suci_a});
  EXPECT_EQ(mixed.code, 1);
  EXPECT_EQ(json_at(lines_of(mixed.out).at(0), "/error/cause"), "MANDATORY_IE_INCORRECT");
  EXPECT_EQ(json_at(lines_of(mixed.out).at(1), "/supi"), vector_supi);
}

TEST(DeconcealCommand, StreamsInOrderAndReportsBadLinesByNumber) {
  const Folder folder;
  std::string input;
  std::string expected;
  for (const Case& row : distinct_cases(2500, {1, 2, 1, 1, 1, 1, 5}, 1000)) {
    input += row.suci + "\r\n \r\n";
    if (row.status == 200) expected += row.supi + "\n";
  }
  input += concat(null_suci, std::string(200000, ' '), "1\n", null_suci);
  const std::string config = folder.write("c.yaml", vector_keys_yaml());
  for (const std::string& saved : {input, utf16(input, false)}) {
    const Outcome outcome = run_sidf({"deconceal", "-c", config, "-"}, saved);
    EXPECT_EQ(outcome.code, 1);
    EXPECT_TRUE(outcome.out == expected + "imsi-001010123456789\n");
    EXPECT_EQ(lines_of(outcome.err).size(), 4) << outcome.err;
    EXPECT_HAS(outcome.err, "line 2001: INVALID_SCHEME_OUTPUT");
    EXPECT_HAS(outcome.err, "line 5001: MANDATORY_IE_INCORRECT: the SUCI is longer");
  }
}

TEST(DeconcealCommand, AnswersALineBeforeTheNextArrives) {
  const Folder folder;
  EXPECT_EQ(folder.shell(concat("coproc " SIDF_PROGRAM " deconceal -c ", shipped_config, " -; echo ", suci_a,
                                " >&${COPROC[1]}; read -r supi <&${COPROC[0]}; echo $supi")),
            concat(vector_supi, "\n"));
}

TEST(DeconcealCommand, ShowsProgressOnATerminalAndFailsOnAFullDisk) {
  const Folder folder;
  folder.write("list", concat(suci_a, "\nbad\n"));
  const std::string command = concat(SIDF_PROGRAM " deconceal -c ", shipped_config, " - <list");
  EXPECT_HAS(folder.shell(concat("script -qc '", command, " >supis' /dev/null")), "2 SUCIs, 1 refused");
  EXPECT_HAS(folder.shell(command + " 2>&1 >/dev/full || echo exit $?"), "No space left on device\nexit 2");
}

TEST(DeconcealCommand, ExplainsWhichStepFailedAndWhichKeyFits) {
  const Folder folder;
  const std::string other_key(64, '7');
  const std::string config = folder.write(
      "c.yaml", concat("keys: [{id: 1, scheme: A, hex: ", other_key, "}, {id: 3, scheme: A, hex: ", private_a,
                       "}, {id: 2, scheme: B, hex: ", private_b, "}]"));
  const std::string a = suci_a;
  const std::vector<std::pair<std::string, std::string>> findings = {
      {a, "key 1 fails the tag check; key 3 opens it"},
      {std::string(a).replace(19, 1, "9"), "no key has id 9 and protection scheme 1; key 3 opens it"},
      {std::string(suci_b).replace(17, 1, "1"), "key 2 of scheme B opens it"},
      {a.substr(0, a.size() - 1) + "0", "no other key opens it: the UE holds another public key"},
      {a.substr(0, 61), "key 1 fails the length check: the output has 20 octets"},
      {"suci-0-001-01-0-2-2-02" + std::string(90, 'f'), "no point of the curve"},
      {"suci-0-1", "the MCC must be 3 digits"}};
  for (const auto& finding : findings) {
    const Outcome outcome = run_sidf({"deconceal", "-c", config, "--explain", finding.first});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_HAS(outcome.out, finding.second);
    // The private keys, and the vector's shared secret and derived keys.
    for (const char* secret : {"77777777", "c53c2220", "028ddf89", "2ba342ca", "d9846966"})
      EXPECT_LACKS(outcome.out + outcome.err, secret);
  }
  EXPECT_HAS(run_sidf({"deconceal", "-c", config, "--explain", suci_b}).out, "ephemeral key      039aab83");
  EXPECT_EQ(json_at(run_sidf({"deconceal", "-c", config, "--explain", "--json", suci_b}).out, "/explanation"),
            "key 2 opens it");
}

TEST(InspectCommand, ShowsTheFieldsAndTheOtherForms) {
  const Outcome outcome = run_sidf({"inspect", "0102f839f0ff000000004788"});
  EXPECT_EQ(outcome.code, 0);
  for (const char* part : {"MCC                208", "MSIN               00007488", "suci-0-208-93-0-0-0-00007488",
                           "userid00007488@5gc.mnc093.mcc208"})
    EXPECT_HAS(outcome.out, part);
  EXPECT_EQ(json_at(run_sidf({"inspect", "--json", vector_cases().at(80).suci}).out, "/scheme"), "mlkem768-x25519");
  const Outcome refused = run_sidf({"inspect", "f202f839cafe0000000001"});
  EXPECT_EQ(refused.code, 1);
  EXPECT_HAS(refused.err, "5G-GUTI");
}

}  // namespace
}  // namespace sidf::test

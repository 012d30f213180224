#include "cli/captures.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

constexpr const char* shipped_config = SIDF_SOURCE_DIR "/config/sidf.yaml";

TEST(CommandLine, HasHelpAVersionAndExitCode2ForBadUsage) {
  EXPECT_TRUE(run_sidf({"--version"}).out.starts_with("sidf 0."));
  const Outcome help = run_sidf({"--help"});
  EXPECT_EQ(help.code, 0);
  for (const char* command : {"serve", "deconceal", "scan", "inspect", "conceal", "keygen", "keys", "check"})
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

TEST(DeconcealCommand, TakesKeysWithoutAConfigurationAndNoneForTheNullScheme) {
  const Folder folder;
  const std::string udm = folder.write(
      "udm.yaml", concat("udm: {hnet: [{id: 2, scheme: 2, key: " SIDF_SOURCE_DIR "/keys/test-profile-b.pem}]}"));
  const Outcome keyed =
      run_sidf({"deconceal", "--key", folder.write("a.hex", private_a), "--key", udm, suci_a, suci_b});
  EXPECT_EQ(keyed.out, concat(vector_supi, "\n", vector_supi, "\n")) << keyed.err;
  const Outcome keyless = run_sidf({"deconceal", null_suci, suci_a});
  EXPECT_EQ(keyless.code, 1);
  EXPECT_EQ(keyless.out, "imsi-001010123456789\n");
  EXPECT_HAS(keyless.err, "with --key FILE");
  const Outcome mistaken = run_sidf({"deconceal", "-c", udm, suci_b});
  EXPECT_EQ(mistaken.code, 2);
  EXPECT_HAS(mistaken.err, "--key " + udm);
}

TEST(DeconcealCommand, SaysWhatAPasteWasAndWhatToTypeForACapture) {
  const Outcome pastes = run_sidf({"deconceal", "7e005c000c0102f839f0ff000000004788", "-"},
                                  concat("\"", null_suci, "\"\n\"", null_suci, "\"\n"));
  EXPECT_EQ(pastes.out, "imsi-2089300007488\nimsi-001010123456789\nimsi-001010123456789\n");
  EXPECT_EQ(pastes.err, "sidf: argument 1: read as an Identity Response\nsidf: line 1: read as a SUCI in quotes\n");
  EXPECT_HAS(run_sidf({"deconceal", "-c", shipped_config, registrations_capture}).err,
             concat("sidf scan -c ", shipped_config, " ", registrations_capture));
  EXPECT_HAS(run_sidf({"deconceal", "-"}, file_text(registrations_capture)).err, "use `sidf scan`");
}

TEST(DeconcealCommand, ReadsAListOrOnePasteFromAPipe) {
  const std::string supi = "imsi-001010123456789\n";
  EXPECT_EQ(run_sidf({"deconceal"}, concat(null_suci, "\n", null_suci, "\n")).out, supi + supi);
  EXPECT_EQ(run_sidf({"deconceal"}, "\n").code, 1);
  const Outcome excerpt =
      run_sidf({"deconceal"}, concat("new UE\n[", null_suci, "] unknown\n[", null_suci, "] gone\n"));
  EXPECT_EQ(excerpt.out, supi);
  EXPECT_EQ(excerpt.code, 0);
  const Folder folder;
  folder.write("nas", as_text(from_hex("7e004179000d0100f110f0ff000010325476982e04f0f0f0f0")));
  EXPECT_EQ(folder.shell("xxd nas | " SIDF_PROGRAM " deconceal; xxd nas | " SIDF_PROGRAM " deconceal -"), supi + supi);
  EXPECT_HAS(folder.shell("script -qc '" SIDF_PROGRAM " deconceal' /dev/null || true"), "needs a SUCI, or a pipe");

  const Outcome wrapped = run_sidf({"deconceal", "-"}, concat("suci-0-001-01-0-0-0-012345\n6789\n", null_suci, "\n"));
  EXPECT_EQ(wrapped.out, supi);
  EXPECT_HAS(wrapped.err, "line 1: MANDATORY_IE_INCORRECT: the SUCI may be cut short, wrapped");
}

TEST(DeconcealCommand, WarnsOnceThatAShortImsiMayBeCutAndSoDoesScan) {
  const std::string lines = "AMF got suci-0-001-01-0-0-0-012345\nAMF got suci-0-001-01-0-0-0-012346\n";
  for (const char* command : {"deconceal", "scan"}) {
    const Outcome outcome = run_sidf({command}, lines);
    EXPECT_EQ(outcome.code, 0);
    EXPECT_HAS(outcome.out, "imsi-00101012346");
    EXPECT_EQ(count_of(outcome.err, "fewer than 13 digits"), 1) << command << ": " << outcome.err;
  }
}

TEST(InspectCommand, ReadsAPasteOfSeveralLinesFromStandardInput) {
  const Outcome outcome =
      run_sidf({"inspect", "--json", "-"}, utf16("0000  01 02 f8 39 f0 ff 00 00\r\n0008  00 00 47 88", false));
  EXPECT_EQ(json_at(outcome.out, "/msin"), "00007488");
  EXPECT_HAS(outcome.err, "read as a hex dump");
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

TEST(InspectCommand, ShowsAConcealedNaiWithAnOpenMncWithoutGuessing) {
  const std::string nai = concat("type0.rid0.schid1.hnkey1.ecckey", public_a,
                                 ".cip0011223344.mac0011223344556677@5gc.mnc001.mcc001.3gppnetwork.org");
  const std::string shown = run_sidf({"inspect", "--json", nai}).out;
  EXPECT_EQ(json_at(shown, "/mnc"), "001");
  EXPECT_HAS(json_at(shown, "/doubt"), "the MNC is ambiguous");
  EXPECT_EQ(json_at(shown, "/forms"), concat(R"({"nai":")", nai, "\"}"));
}

TEST(ConcealCommand, UsesAKeyForAnyIdUnderTheIdAskedFor) {
  const Folder folder;
  const std::string config = folder.write("sidf.yaml", concat("keys: [{id: any, scheme: A, hex: ", private_a, "}]"));
  const std::string suci = run_sidf({"conceal", "-c", config, "--key-id", "77", "imsi-001010000000001"}).out;
  EXPECT_TRUE(suci.starts_with("suci-0-001-01-0-1-77-")) << suci;
  EXPECT_EQ(run_sidf({"deconceal", "-c", config, suci}).out, "imsi-001010000000001\n");
}

}  // namespace
}  // namespace sidf::test

#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

constexpr const char* whole_point_b =
    "0472da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd15a7ded52fcbb097a4ed250e036c7b9c8c7004c4eedc4f068"
    "cd7bf8d3f900e3b4";

/// A core with the published keys of TS 33.501 as ids 1 and 2, and a key of its own as id 7.
class CheckUe : public testing::Test {
 protected:
  CheckUe() { configure(""); }

  void configure(const std::string& more) const {
    folder.write("sidf.yaml",
                 concat(more, "\nkeys:\n  - {id: 1, scheme: A, hex: '", private_a, "'}\n  - {id: 2, scheme: B, hex: '",
                        private_b, "'}\n  - {id: 7, scheme: A, hex: '", own_private, "'}\n"));
  }

  Outcome check(const std::string& settings) const {
    return run_sidf({"check", "-c", folder.path("sidf.yaml"), "--ue", folder.write("ue", settings)});
  }

  /// Expects this exit code, and each of the parts in what is printed.
  void expect_check(const std::string& settings, int code, const std::vector<std::string>& parts) const {
    const Outcome outcome = check(settings);
    EXPECT_EQ(outcome.code, code) << settings << "\n" << outcome.out << outcome.err;
    for (const std::string& part : parts) EXPECT_HAS(code == 2 ? outcome.err : outcome.out, part);
  }

  static std::string ueransim(const std::string& scheme, const std::string& key, const std::string& id) {
    return concat("supi: 'imsi-001010123456789'\nmcc: '001'\nmnc: '01'\nprotectionScheme: ", scheme,
                  "\nhomeNetworkPublicKey: '", key, "'\nhomeNetworkPublicKeyId: ", id, "\n");
  }

  static std::string packetrusher(const std::string& scheme, const std::string& key, const std::string& id) {
    return concat("gnodeb:\n  plmnlist: {mcc: '999', mnc: '70'}\nue:\n  hplmn:\n    mcc: '001'\n    mnc: '01'\n",
                  "  protectionScheme: ", scheme, "\n  homeNetworkPublicKey: '", key,
                  "'\n  homeNetworkPublicKeyID: ", id, "\n");
  }

  /// Makes each edit that a report asks for, as its reader would.
  static std::string with_edits(std::string settings, const std::string& report) {
    for (const std::string& line : lines_of(report)) {
      std::string_view edit = trim(line);
      if (!consume_prefix(edit, "Write ")) continue;
      const std::size_t start = settings.rfind(edit.substr(0, edit.find(':') + 1));
      if (start == std::string::npos) {
        settings += concat(edit, "\n");
      } else {
        settings.replace(start, settings.find('\n', start) - start, edit);
      }
    }
    return settings;
  }

  Folder folder;
  // The first test vector of RFC 7748 6.1.
  std::string own_private = "77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a";
  std::string own_public = "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a";
  std::string foreign_public = "de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f";
};

TEST_F(CheckUe, NamesOnlyTheWrongFieldsAndItsEditsMendTheFile) {
  using Fields = std::vector<std::string>;
  for (const auto& [scheme, key, id, wrong] : std::vector<std::tuple<std::string, std::string, std::string, Fields>>{
           {"1", own_public, "7", {}},
           {"1", own_public, "0x07", {}},
           {"2", whole_point_b, "2", {}},
           {"1", public_a, "2", {"id"}},
           {"1", public_a, "7", {"id"}},
           {"1", public_a, "300", {"id"}},
           {"2", own_public, "7", {"scheme"}},
           {"A", own_public, "7", {"scheme"}},
           {"1", whole_point_b, "1", {"scheme", "id"}},
           {"1", foreign_public, "7", {"key"}},
           {"1", own_public.substr(1), "7", {"key"}},
           {"2", std::string(whole_point_b + 2), "2", {"key"}},
           {"1", foreign_public, "9", {"key", "id"}}}) {
    for (const std::string& settings : {ueransim(scheme, key, id), packetrusher(scheme, key, id)}) {
      const Outcome outcome = check(settings);
      EXPECT_EQ(outcome.code, wrong.empty() ? 0 : 1) << settings << outcome.out;
      EXPECT_EQ(count_of(outcome.out, " is wrong: "), wrong.size()) << settings << outcome.out;
      for (const std::string& field : wrong) EXPECT_HAS(outcome.out, concat("The ", field, " is wrong: "));
      EXPECT_LACKS(outcome.out, "private");
      if (!wrong.empty()) expect_check(with_edits(settings, outcome.out), 0, {"the core opens these SUCIs"});
    }
  }
}

TEST_F(CheckUe, KnowsWhatEachSimulatorTakes) {
  expect_check(ueransim("2", public_b, "2"), 0,
               {"UERANSIM, PLMN 001-01, routing indicator 0000", "3.3.0", "published"});
  expect_check(packetrusher("2", public_b, "2"), 1, {"only as 130 hex digits", whole_point_b});
  expect_check(ueransim("1", "0x" + own_public, "7"), 1, {"only as 64 hex digits"});
  expect_check(packetrusher("1", own_public, "7") + "  opc: '00'\n", 1, {"cannot conceal without a routing indicator"});
  expect_check(ueransim("1", "", "7"), 1, {"The key is missing", own_public});
  expect_check(ueransim("0", public_b, "2"), 1, {"UERANSIM exits"});
  expect_check(ueransim("0", "", "0"), 1, {"UERANSIM exits because homeNetworkPublicKey is empty"});
  expect_check(ueransim("1", own_public, "7") + "routingIndicator: ''\n", 1, {"routingIndicator is empty"});
  expect_check(ueransim("1", own_public, "7") + "routingIndicator:\n", 0, {"routing indicator 0000"});
  expect_check("mcc: '001'\nmnc: '01'\ngnbSearchList: [127.0.0.1]\n", 1, {"has no supi"});
  // Lines that were appended to the stock file have no effect, since UERANSIM reads the first.
  expect_check(ueransim("0", own_public, "7") + "protectionScheme: 1\n", 1, {"protectionScheme is given again at"});
  expect_check(ueransim("1", own_public, "7") + "routingindicator: '1'\n", 1, {"Spell it routingIndicator"});
  expect_check(packetrusher("1", own_public, "7") + "  homeNetworkPublicKeyId: 7\n", 1,
               {"Spell it homeNetworkPublicKeyID"});
  expect_check(with_edits(ueransim("1", own_public, "7"), "Write mnc: '001'"), 1, {"another IMSI"});
  expect_check(with_edits(ueransim("1", own_public, "7"), "Write mnc: 1"), 1, {"mnc needs 2 or 3"});
  expect_check(ueransim("1", own_public, "7") + "routingIndicator: '12345'\n", 1, {"1 to 4 digits"});
  expect_check(utf16(ueransim("1", own_public, "7"), false), 0, {"the core opens these SUCIs"});
}

TEST_F(CheckUe, TakesTheNegativeOfAProfileBKeyAsTheCoreDoes) {
  const std::string negative = concat("03", public_b + 2);
  const Outcome suci =
      run_sidf({"conceal", "imsi-001010123456789", "--scheme", "B", "--key-id", "2", "--public-key", negative});
  EXPECT_EQ(run_sidf({"deconceal", "-c", folder.path("sidf.yaml"), "-"}, suci.out).out, "imsi-001010123456789\n");
  expect_check(ueransim("2", negative, "2"), 0, {"the core opens these SUCIs"});
}

TEST_F(CheckUe, ComparesThePlmnAndTheRoutingIndicator) {
  const std::string settings = packetrusher("1", own_public, "7") + "  routingindicator: '0000'\n";
  configure("home_networks: [{mcc: 999, mnc: 70}, {mcc: '001', mnc: '010'}]");
  expect_check(settings, 1, {"does not serve 001-01. It serves 001-010, 999-70.", "fits, once the fault above"});
  expect_check(with_edits(settings, check(settings).out), 0, {"PLMN 001-010"});
  configure("home_networks: [{mcc: '001', mnc: '01', routing_indicators: ['0', '17']}]");
  expect_check(settings, 1, {"The routing indicator is wrong: the core serves only 0, 17"});
  expect_check(with_edits(settings, check(settings).out), 0, {"routing indicator 0\n"});
  expect_check(concat("a0020101a1258001078120", own_public), 0, {"were not compared"});

  folder.write("sidf.yaml", concat("keys: [{id: 7, scheme: A, network: 999-70, hex: '", own_private, "'}]"));
  expect_check(settings, 1, {"The PLMN is wrong", "Write mcc: \"999\""});
  expect_check(concat("a0020101a1258001078120", own_public), 0, {"only for 999-70"});
}

TEST_F(CheckUe, NoticesAPrivateKeyAndNeverPrintsIt) {
  const std::string pem = folder.shell("openssl genpkey -algorithm X25519");
  for (const auto& [settings, secret] : std::vector<std::pair<std::string, std::string>>{
           {ueransim("1", own_private, "7"), own_private},
           {ueransim("0", own_private, "7"), own_private},
           {packetrusher("2", private_b, "2"), private_b},
           {concat("a0020101a1258001078120", own_private), own_private},
           {concat("a0020000a1258001078120", own_private), own_private},
           {ueransim("1", join(lines_of(pem), "\n\n  "), "7"), lines_of(pem)[1]}}) {
    const Outcome outcome = check(settings);
    EXPECT_EQ(outcome.code, 1) << settings;
    EXPECT_HAS(outcome.out, "holds a private key");
    EXPECT_LACKS(outcome.out + outcome.err, secret.substr(secret.size() - 16));
  }
  const std::string settings = ueransim("1", own_private, "7");
  expect_check(with_edits(settings, check(settings).out), 0, {"key id 7: the core opens"});
  for (const std::string& key_file : {own_private, pem}) {
    const Outcome outcome = check(key_file);
    EXPECT_EQ(outcome.code, 2);
    EXPECT_LACKS(outcome.out + outcome.err, key_file.substr(32, 16));
  }
}

TEST_F(CheckUe, SaysWhenTheNullSchemeWouldBeUsed) {
  const std::string stock = ueransim("0", public_a, "1");
  const std::vector<std::string> unconcealed = {stock, "supi: imsi-001010123456789\nmcc: '001'\nmnc: '01'\n",
                                                "a000ffff", concat("a00400000101a1258001078120", own_public)};
  for (const std::string& settings : unconcealed) expect_check(settings, 0, {"would use the null scheme"});
  expect_check(with_edits(stock, check(stock).out), 0, {"Profile A, key id 1: the core opens"});
  configure("refuse: [null_scheme]");
  for (const std::string& settings : unconcealed) expect_check(settings, 1, {"refuses the null scheme"});
  expect_check(concat("a00401010000a1258001078120", own_public), 0, {"null scheme, as a fallback"});
}

TEST_F(CheckUe, ReadsACardsFileInEachFormThatPySimPrints) {
  // The file of TS 31.121 4.9.4, whose Profile B key has id 27, with this core's id for the Profile A key.
  const std::string hex = concat("A006020101020000A16B80011B8141", whole_point_b, "8001018120", public_a);
  const std::string json =
      concat(R"({"prot_scheme_id_list": [{"priority": 2, "identifier": 0, "key_index": 0},)",
             R"({"priority": 0, "identifier": 2, "key_index": 1}, {"priority": 1, "identifier": 1, "key_index": 2}],)",
             R"("hnet_pubkey_list": [{"hnet_pubkey_identifier": 27, "hnet_pubkey": ")", whole_point_b,
             R"("}, {"hnet_pubkey_identifier": 1, "hnet_pubkey": ")", public_a, "\"}]}");
  const std::string script = "# Decoded FCP Template: {'a': 1}\nselect MF/ADF.USIM/DF.5GS/EF.SUCI_Calc_Info\n";
  const std::string expected = check(hex).out;
  EXPECT_HAS(expected, "  Profile B, key id 27: the core cannot open these SUCIs\n");
  EXPECT_HAS(expected, "    Write \"hnet_pubkey_identifier\": 2\n  Profile A, key id 1, as a fallback: the core opens");
  for (const std::string& settings :
       {json, hex + "ffff\r\n", hex + "8001ffff", concat(script, "update_binary ", hex, "\n#\n"),
        concat(script, "update_binary_decoded '", json, "'\n")}) {
    expect_check(settings, 1, {expected});
  }
}

TEST_F(CheckUe, NamesWhatIsAmissOnACard) {
  const std::string key = concat("a1258001078120", own_public);
  expect_check("ffffffff", 1, {"never written"});
  expect_check("missing Protection Scheme Identifier List data object tag\n{}\n", 1, {"never written"});
  expect_check("a0020107" + key, 1, {"key_index is 7", "key id 7: no scheme in the list points at this key"});
  expect_check("a0020100" + key, 1, {"key_index is 0"});
  expect_check(concat(R"({"hnet_pubkey_list": [{"hnet_pubkey": ")", own_public, R"(", "hnet_pubkey_identifier": 7}],)",
                      R"("prot_scheme_id_list": [{"identifier": 1, "key_index": 1, "priority": 0}]})"),
               1, {"Put hnet_pubkey_identifier before hnet_pubkey"});
  expect_check("a0020101" + key.substr(0, 40), 2, {"ends inside the list of keys"});
  expect_check("a003010100" + key, 2, {"two octets for each scheme"});
  expect_check(R"({"prot_scheme_id_list": []})", 2, {"needs the field 'hnet_pubkey_list'"});
  for (const char* other : {"", "hello", "udm: {}"}) expect_check(other, 2, {"holds no settings of a UE"});
}

TEST_F(CheckUe, TakesEachFormatThatKeysExports) {
  for (const char* format : {"ueransim", "packetrusher", "pysim"}) {
    for (const char* id : {"2", "7"}) {
      const Outcome exported = run_sidf({"keys", "-c", folder.path("sidf.yaml"), "--format", format, "--id", id});
      expect_check(exported.out, 0, {concat("key id ", id, ": the core opens these SUCIs")});
    }
    const Outcome all = run_sidf({"keys", "-c", folder.path("sidf.yaml"), "--format", format});
    expect_check(all.out, 0, {"key id 1: the core opens these SUCIs"});
  }
}

TEST_F(CheckUe, TheExportForACardWarnsIfItsKeysDoNotFit) {
  std::vector<std::string> command = {"keys", "-c", folder.path("sidf.yaml"), "--format", "pysim"};
  EXPECT_HAS(run_sidf(command).err, "these 3 keys take 122 octets");
  command.insert(command.end(), {"--id", "2", "--id", "7"});
  EXPECT_LACKS(run_sidf(command).err, "octets");
}

TEST_F(CheckUe, ComparesWithTheKeysThatAnotherCoreReallyLoads) {
  folder.shell("umask 077; cp " SIDF_SOURCE_DIR "/keys/test-profile-a.pem a.key; echo " + own_private + " >hex.key");
  const std::string udm =
      folder.write("udm.yaml", "udm: {hnet: [{id: 1, scheme: 1, key: a.key}, {id: 7, scheme: 1, key: hex.key}]}");
  const std::string good = folder.write("good", ueransim("1", public_a, "1"));
  const Outcome outcome =
      run_sidf({"check", "--key", udm, "--ue", good, "--ue", folder.write("ue", ueransim("1", own_public, "7"))});
  EXPECT_EQ(outcome.code, 1);
  EXPECT_HAS(outcome.out, "Profile A, key id 1: the core opens these SUCIs");
  EXPECT_HAS(outcome.out, "The core's file has this key, but the core cannot use it.");

  // A new key would cut off the SIMs that hold the one in the file.
  const std::string only_hex = folder.write("hex.yaml", "udm: {hnet: [{id: 7, scheme: 1, key: hex.key}]}");
  EXPECT_HAS(run_sidf({"check", "--key", only_hex, "--ue", good}).out, "as above, and compare again");

  const Outcome bare = run_sidf({"check", "--key", folder.path("a.key"), "--ue", good});
  EXPECT_EQ(bare.code, 0);
  EXPECT_HAS(bare.out, "The id was not compared");
}

}  // namespace
}  // namespace sidf::test

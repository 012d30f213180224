#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

constexpr const char* concealed_imsi = "imsi-001010123456789";

/// A folder like Open5GS's, and a udm.yaml that names some of its keys.
class GivenKeys : public testing::Test {
 protected:
  GivenKeys() {
    folder.shell(
        "umask 077; mkdir hnet; echo 'install_data()' >hnet/meson.build; for id in 1 3; do openssl genpkey -algorithm "
        "X25519 -out hnet/curve25519-$id.key; done; openssl ecparam -name prime256v1 -genkey -out "
        "hnet/secp256r1-2.key");
    folder.write("udm.yaml",
                 concat("udm: {hnet: [{id: 1, scheme: 1, key: ", first, "}, {id: 2, scheme: 2, key: ", second, "}]}"));
  }

  /// By OpenSSL, not by sidf.
  std::string public_key(const std::string& file) const {
    return to_hex(as_bytes(folder.shell("openssl pkey -pubout -outform DER -in " + file)).last(32));
  }

  static std::string suci_under(const std::string& key, const char* id, const char* scheme = "A") {
    return std::string(
        trim(run_sidf({"conceal", concealed_imsi, "--scheme", scheme, "--key-id", id, "--public-key", key}).out));
  }

  Folder folder;
  std::string hnet = folder.path("hnet");
  std::string first = hnet + "/curve25519-1.key";
  std::string second = hnet + "/secp256r1-2.key";
  std::string third = hnet + "/curve25519-3.key";
};

TEST_F(GivenKeys, AWrongKeyIsNamedByItsFileBesideThePublicKeyThatTheUeShouldHold) {
  const std::string expected = public_key(first);
  for (const std::string& keys : {first, folder.path("udm.yaml"), hnet}) {
    const Outcome outcome = run_sidf({"deconceal", "--explain", "--key", keys, suci_a});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_HAS(outcome.out, concat("was damaged\nUE should hold     ", expected, "  (", first, ")\n"));
    EXPECT_LACKS(outcome.out + outcome.err, "key any");
  }
  const std::string json = run_sidf({"deconceal", "--explain", "--json", "--key", first, suci_a}).out;
  EXPECT_EQ(json_at(json, "/keyFile"), first);
  EXPECT_EQ(json_at(json, "/publicKey"), expected);
  EXPECT_HAS(run_sidf({"deconceal", "--key", first, suci_a}).err, expected);
  EXPECT_HAS(run_sidf({"deconceal", "--key", hnet, suci_a}).err, concat("`sidf keys --key ", hnet, "`"));
  EXPECT_EQ(count_of(run_sidf({"scan", "--key", first}, concat(suci_a, " \n", suci_a, " \n")).err, expected), 1);
}

TEST_F(GivenKeys, AdviceIsGivenOnlyWhereItCanHelp) {
  const auto said = [](const char* scheme_and_id, std::vector<std::string> arguments = {}) {
    arguments.insert(arguments.begin(), {"deconceal", "--explain", std::string(suci_a).replace(17, 3, scheme_and_id)});
    const Outcome outcome = run_sidf(arguments);
    return outcome.out + outcome.err;
  };
  EXPECT_HAS(said("1-1"), "private key with --key FILE");
  EXPECT_HAS(said("1-1", {"--key", second}), "private key of scheme A");
  EXPECT_HAS(said("f-1"), "only a configuration");
  for (const std::string& text : {said("7-1"), said("7-1", {"--key", first})}) {
    EXPECT_HAS(text, "reserved one\n");
    EXPECT_LACKS(text, "private key");
  }
  const std::string other_scheme = said("1-2", {"--key", folder.path("udm.yaml")});
  EXPECT_HAS(other_scheme, "id 2 belongs to scheme B");
  EXPECT_LACKS(other_scheme, "private key");
}

TEST_F(GivenKeys, EachFileOfAFolderOrAGlobIsTriedAndTheOneThatOpensIsNamed) {
  const std::string suci = suci_under(public_key(third), "1");
  const std::string log = folder.write("amf.log", concat("[", suci, "] Unknown UE by SUCI\n"));
  for (const auto& arguments : std::vector<std::vector<std::string>>{{"deconceal", "--key", hnet, suci},
                                                                     {"deconceal", "--key", first, third, suci},
                                                                     {"scan", "--key", hnet, log},
                                                                     {"scan", "--key", first, second, third, log}}) {
    const Outcome outcome = run_sidf(arguments);
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    EXPECT_EQ(lines_of(outcome.out).size(), 1);
    EXPECT_HAS(outcome.out, concealed_imsi);
    EXPECT_HAS(outcome.err, third + " opens key id 1 of scheme A; the file is named for id 3");
    EXPECT_EQ(count_of(outcome.err, "left out " + hnet + "/meson.build"), arguments[2] == hnet ? 1 : 0);
  }
  EXPECT_EQ(json_at(run_sidf({"scan", "--json", "--key", hnet, log}).out, "/keyFile"), third);
  EXPECT_EQ(run_sidf({"deconceal", "--json", "--key", third, "--key", second, suci}).out,
            concat(R"({"supi":")", concealed_imsi, "\"}\n"));
  EXPECT_EQ(run_sidf({"deconceal", "--key", third, suci}).err, "");
}

TEST_F(GivenKeys, FilesWhoseNamesSayNothingAreAllTriedAsEachSchemeThatTheyFit) {
  const std::vector<std::string> files = {folder.write("old", std::string(64, '1')),
                                          folder.write("new", std::string(64, '2'))};
  std::vector<std::string> arguments = {"deconceal", "--json", "--key", files[0], "--key", files[1]};
  for (const std::string& file : files) {
    const Outcome listed = run_sidf({"keys", "--json", "--key", file});
    EXPECT_HAS(listed.err, "could be of scheme A or B");
    arguments.push_back(suci_under(json_at(listed.out, "/keys/0/publicKey"), "7"));
    arguments.push_back(suci_under(json_at(listed.out, "/keys/1/publicKey"), "7", "B"));
  }
  const auto answers = lines_of(run_sidf(arguments).out);
  for (std::size_t i = 0; i < 4; ++i) {
    EXPECT_EQ(json_at(answers.at(i), "/supi"), concealed_imsi);
    EXPECT_EQ(json_at(answers.at(i), "/keyFile"), files[i / 2]);
  }
}

TEST_F(GivenKeys, AKeyThatCannotBeUsedIsReportedAndNeverSearchedAsALog) {
  folder.shell(concat("openssl pkey -aes256 -passout pass:sesame -out locked.key -in ", first, "; mkdir empty"));
  const Outcome locked = run_sidf({"scan", "--key", first, folder.path("locked.key"), folder.write("log", suci_a)});
  EXPECT_EQ(locked.code, 2);
  EXPECT_HAS(locked.err, "encrypted");
  EXPECT_HAS(run_sidf({"keys", "--key", folder.path("empty")}).err, "holds no key file");
  folder.write("hnet/sim.hex", public_key(third));
  EXPECT_HAS(run_sidf({"keys", "--key", hnet}).err, "sim.hex: this is the public key of the key in " + third);
  EXPECT_HAS(run_sidf({"keys", "-c", first}).err, "`--key " + first + "`");
}

TEST_F(GivenKeys, EllaCoresAnswerIsAKeyFile) {
  const std::string file = folder.write("key.json", concat(R"({"result":{"privateKey":")", private_a, "\"}}"));
  EXPECT_EQ(run_sidf({"deconceal", "--key", file, suci_a}).out, concat(vector_supi, "\n"));
  const std::string config = folder.write("c.yaml", "keys: [{id: 1, scheme: A, file: key.json}]");
  EXPECT_EQ(run_sidf({"deconceal", "-c", config, suci_a}).out, concat(vector_supi, "\n"));
  EXPECT_HAS(run_sidf({"check", "-c", folder.write("c.yaml", "keys_from: key.json")}).err, "list it under keys");
}

TEST_F(GivenKeys, KeysListsThemWithoutAConfiguration) {
  const std::string row = concat("3    A       1          ", third, "  ", public_key(third), "\n");
  EXPECT_HAS(run_sidf({"keys", "--key", hnet}).out, row);
  EXPECT_HAS(run_sidf({"keys", "--key", first, third}).out, row);
  EXPECT_EQ(json_at(run_sidf({"keys", "--json", "--key", folder.path("udm.yaml")}).out, "/keys/1/id"), "2");
  const Outcome a = run_sidf({"keys", "--key", hnet, "--format", "ueransim", "--id", "3"});
  EXPECT_EQ(a.out, concat("protectionScheme: 1\nhomeNetworkPublicKey: '", public_key(third),
                          "'\nhomeNetworkPublicKeyId: 3\n"));
  EXPECT_LACKS(a.err, "UERANSIM");
  EXPECT_HAS(run_sidf({"keys", "--key", hnet, "--format", "ueransim", "--id", "2"}).err, "pull request 791");
  EXPECT_EQ(run_sidf({"keys"}).code, 2);
}

}  // namespace
}  // namespace sidf::test

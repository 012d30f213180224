#include "support/credentials.hpp"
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
  const std::string stranger = suci_under(std::string(64, '5'), "1");
  for (const std::string& keys : {first, folder.path("udm.yaml"), hnet}) {
    const Outcome outcome = run_sidf({"deconceal", "--explain", "--key", keys, stranger});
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
    EXPECT_EQ(count_of(outcome.err, "left out " + hnet + "/meson.build: it holds no key"),
              arguments[2] == hnet ? 1 : 0);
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

TEST_F(GivenKeys, AFurtherWordIsAKeyOnlyIfItsContentOrItsExtensionSaysSo) {
  // A Registration Request of 32 octets, and an empty xz file, which has 32 too.
  const std::string message = "7e004179000d0100f1100000000010325476981001002e04f0f0f0f02f020101";
  ASSERT_EQ(message.size(), 64);
  folder.write("message.key", message);
  folder.write("message.bin", as_text(from_hex(message)));
  folder.write("one.hex", std::string(64, '1'));
  folder.write("two.hex", private_a);
  folder.write("amf.log", concat(suci_a, " \n"));
  folder.shell(
      "xz </dev/null >empty.xz; openssl genpkey -algorithm RSA -pkeyopt rsa_keygen_bits:1024 -out tls.key 2>&1");
  const auto scanned = [&](const std::string& words) {
    return folder.shell(concat(SIDF_PROGRAM, " scan --key ", words, " </dev/null 2>&1 || echo exit $?"));
  };

  const std::string report = scanned(first + " empty.xz tls.key message.key message.bin");
  EXPECT_LACKS(report, "also taken as --key");
  EXPECT_HAS(report, "not taken as --key: tls.key");
  EXPECT_HAS(report, "message.key:1\t");
  EXPECT_HAS(report, concat(concealed_imsi, "\n"));
  EXPECT_LACKS(report, "exit ");

  EXPECT_HAS(scanned("*.hex amf.log"), vector_supi);
  EXPECT_HAS(scanned("one.hex udm.yaml " + third + " amf.log"), concat("also taken as --key: udm.yaml, ", third, "\n"));
  const std::string other_extension = scanned(first + " two.hex amf.log");
  EXPECT_LACKS(other_extension, vector_supi);
  EXPECT_HAS(other_extension, "two.hex is read as input; if it is a key, give it a --key of its own");
}

TEST_F(GivenKeys, AContainersPathsAreReadWhereMapPathSays) {
  make_authority(folder, "ca");
  make_certificate(folder, "tls", "ca");
  const std::string config = folder.write("pod.yaml",
                                          "sbi: {tls: {cert: /run/sidf/tls/tls.pem, key: /run/sidf/tls/tls.key}}\n"
                                          "keys: [{id: 1, scheme: A, file: /run/sidf/keys/curve25519-1.key}]\n");
  const std::string keys = "--map-path=/run/sidf/keys/=" + hnet;
  const std::string tls = "--map-path=/run/sidf/tls=" + folder.path();
  const Outcome unmapped = run_sidf({"keys", "-c", config});
  EXPECT_EQ(unmapped.code, 2);
  EXPECT_HAS(unmapped.err, "--map-path");
  EXPECT_HAS(run_sidf({"keys", "-c", config, keys}).out, public_key(first));
  EXPECT_HAS(run_sidf({"check", "-c", config, keys}).err, "/run/sidf/tls/tls.pem");
  EXPECT_HAS(run_sidf({"check", "-c", config, keys, tls}).out, "ok, 1 key");
  // The longest match counts, and a match ends at a slash.
  EXPECT_EQ(run_sidf({"keys", "-c", config, keys, "--map-path", "/run=/absent"}).code, 0);
  EXPECT_EQ(run_sidf({"keys", "-c", config, "--map-path", "/run/sidf/key=" + hnet}).code, 2);
  EXPECT_HAS(run_sidf({"keys", "-c", config, "--map-path", "keys"}).err, "takes an absolute path");

  const std::string core = folder.write("core.yaml", "udm: {hnet: [{id: 1, scheme: 1, key: /etc/hnet/home.key}]}");
  EXPECT_EQ(run_sidf({"check", "--key", core}).code, 1);
  EXPECT_EQ(run_sidf({"check", "--key", core, "--map-path", "/etc/hnet/home.key=" + first}).code, 0);
}

TEST_F(GivenKeys, ConcealTakesThePublicKeyFromWhatDeconcealTakes) {
  const auto concealed = [](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"conceal", concealed_imsi, "--key"});
    return run_sidf(arguments);
  };
  const std::string udm = folder.path("udm.yaml");
  for (const auto& [arguments, start] :
       std::vector<std::pair<std::vector<std::string>, std::string>>{{{udm, "--key-id", "2"}, "2-2-"},
                                                                     {{third}, "1-3-"},
                                                                     {{third, "--key-id", "9"}, "1-9-"},
                                                                     {{hnet, "--key-id", "3"}, "1-3-"}}) {
    const Outcome made = concealed(arguments);
    EXPECT_HAS(made.out, "suci-0-001-01-0-" + start) << made.err;
    EXPECT_EQ(run_sidf({"deconceal", "--key", arguments[0], made.out}).out, concat(concealed_imsi, "\n"));
  }
  EXPECT_HAS(concealed({udm}).err, "choose with --key-id");
  EXPECT_HAS(concealed({udm, "--key-id", "3"}).err, "no such key");
}

TEST_F(GivenKeys, AKeyThatCannotBeUsedIsReported) {
  folder.shell(concat("openssl pkey -aes256 -passout pass:sesame -out locked.key -in ", first, "; mkdir empty"));
  const Outcome locked = run_sidf({"scan", "--key", first, folder.path("locked.key"), folder.write("log", suci_a)});
  EXPECT_HAS(locked.err, "not taken as --key: " + folder.path("locked.key") + ": the key is encrypted");
  EXPECT_EQ(run_sidf({"scan", "--key", folder.path("locked.key"), folder.path("log")}).code, 2);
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
  EXPECT_HAS(run_sidf({"keys", "--key", hnet, "--format", "ueransim", "--id", "2"}).err, "3.3.0");
  EXPECT_EQ(run_sidf({"keys"}).code, 2);
}

}  // namespace
}  // namespace sidf::test

// `check --key` and `keygen --for`: what each core makes of the keys in its own file.
#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

/// Holds the keys of TS 33.501 annex C.4 in several forms. OpenSSL writes them, so they do not depend on sidf's writer.
class CoreFiles : public testing::Test {
 protected:
  CoreFiles() {
    folder.write("a.der", as_text(from_hex(concat("302e020100300506032b656e04220420", private_a))));
    folder.write("b.der", as_text(from_hex(concat("30310201010420", private_b, "a00a06082a8648ce3d030107"))));
    folder.write("a-hex.key", concat(private_a, "\n"));
    folder.shell(
        "umask 077; openssl pkey -inform DER -in a.der -out a.key; openssl pkey -inform DER -in b.der -out b-pkcs8.key;"
        "openssl ec -inform DER -in b.der -no_public -out b-short.key 2>&1;"
        "openssl ecparam -name prime256v1 -genkey -out b.key; openssl genpkey -algorithm X25519 -out other.key");
  }

  std::string hnet_entry(const char* id, const char* scheme, const char* file) const {
    return concat("    - {id: ", id, ", scheme: ", scheme, ", key: ", folder.path(file), "}\n");
  }
  std::string open5gs_file(const std::string& entries) const {
    return folder.write("udm.yaml", "udm:\n  hnet:\n" + entries);
  }

  static std::string free5gc_entry(std::string_view scheme, std::string_view secret, std::string_view stated) {
    return concat("    - {ProtectionScheme: ", scheme, ", PrivateKey: '", secret, "', PublicKey: '", stated, "'}\n");
  }
  std::string free5gc_file(const std::string& entries) const {
    return folder.write("udmcfg.yaml", "configuration:\n  SuciProfile:\n" + entries);
  }

  /// Runs `check --key`, expects the exit code, and returns all that it printed.
  static std::string judged(const std::string& file, int code) {
    const Outcome outcome = run_sidf({"check", "--key", file});
    std::string said = outcome.out + outcome.err;
    EXPECT_EQ(outcome.code, code) << said;
    EXPECT_LACKS(said, private_a);
    EXPECT_LACKS(said, private_b);
    return said;
  }

  /// Runs the command that stands between backquotes in `advice`, and returns its standard output.
  std::string follow(std::string_view advice) const {
    advice.remove_prefix(advice.find("`sidf ") + 6);
    return folder.shell(concat(SIDF_PROGRAM, " ", consume_until(advice, '`'), " 2>/dev/null"));
  }

  Folder folder;
};

TEST_F(CoreFiles, Open5gsCanUseTheKeysThatOpenSslMakes) {
  const std::string file = open5gs_file(hnet_entry("1", "1", "other.key") + hnet_entry("254", "2", "b.key"));
  EXPECT_EQ(judged(file, 0), file +
                                 ": Open5GS can use 2 of 2 keys\n"
                                 "  key 1, scheme A (line 3): Open5GS can use it\n"
                                 "  key 254, scheme B (line 4): Open5GS can use it\n");
}

TEST_F(CoreFiles, EachEntryThatOpen5gsDropsGetsItsCause) {
  folder.shell("umask 077; openssl pkey -in a.key -aes256 -passout pass:sesame -out locked.key");
  const std::vector<std::pair<std::string, std::string>> entries = {
      {hnet_entry("0", "1", "a.key"), "Open5GS takes ids from 1 to 254"},
      {hnet_entry("255", "1", "a.key"), "Open5GS takes ids from 1 to 254"},
      {hnet_entry("1", "A", "a.key"), "write scheme: 1 for Profile A"},
      {hnet_entry("1", "3", "a.key"), "names no scheme that Open5GS has keys for"},
      {hnet_entry("1", "2", "a.key"), "correct the entry's scheme"},
      {hnet_entry("1", "1", "a-hex.key"), "must be a PEM `PRIVATE KEY` of 48 octets"},
      {hnet_entry("1", "1", "a.der"), "must be a PEM `PRIVATE KEY` of 48 octets"},
      {hnet_entry("2", "2", "b-pkcs8.key"), "must be a PEM `EC PRIVATE KEY` of 121 octets"},
      {hnet_entry("2", "2", "b-short.key"), "must be a PEM `EC PRIVATE KEY` of 121 octets"},
      {hnet_entry("1", "1", "locked.key"), "takes no passphrase"},
      {hnet_entry("1", "1", "absent.key"), "absent.key does not exist"},
      {concat("    - {id: 1, scheme: 1, key: ", private_a, "}\n"), "must name a file, and holds a key itself"},
      {concat("    - {id: 1, scheme: 1, key: ", private_a, "O}\n"), "must name a file, and holds a key itself"},
      {"    - id: 1\n      scheme: 1\n      key: a.key\n      id: 2\n      scheme: 2\n      key: b.key\n",
       "id is given a second time, on line 6"},
      {"    - {id: 1, scheme: 1}\n", "the entry has no key"}};
  for (const auto& [entry, cause] : entries) {
    const std::string said = judged(open5gs_file(entry), 1);
    EXPECT_HAS(said, "Open5GS can use 0 of 1 key\n");
    EXPECT_HAS(said, cause);
  }
}

TEST_F(CoreFiles, ACoreDoesNotReadAListThatStandsInTheWrongPlace) {
  const std::string entry = hnet_entry("1", "1", "a.key");
  for (const char* before : {"udm: {}\nhnet:\n", "udm:\n  sbi:\n   hnet:\n", "udm:\n  sbi: {}\nudm:\n  hnet:\n"}) {
    const std::string file = folder.write("udm.yaml", before + entry);
    EXPECT_HAS(judged(file, 1), "Open5GS reads hnet only directly under the file's first udm");
    EXPECT_EQ(run_sidf({"deconceal", "--key", file, suci_a}).code, 0);
  }
  const std::string profile = "SuciProfile:\n" + free5gc_entry("1", private_a, public_a);
  EXPECT_HAS(judged(folder.write("udmcfg.yaml", "configuration:\n  sbi: {}\n" + profile), 1), "first configuration");
  judged(folder.write("map.yaml", "data:\n  udm.yaml: |\n    {udm: {sbi: {hnet: [{id: 1, scheme: 1, key: a.key}]}}}"),
         1);
  // A chart's template puts its values in the right place.
  judged(folder.write("values.yaml", "udm:\n  config:\n   hnet:\n" + entry), 0);
  EXPECT_HAS(judged(open5gs_file(entry + "  hnet:\n" + hnet_entry("2", "2", "b.key")), 0),
             "udm.yaml:4: udm.hnet is given a second time");
}

TEST_F(CoreFiles, WhateverOpen5gsCanUseOpensSucisInSidfToo) {
  folder.shell("umask 077; cat b.key a.key >both.key; tr -d '\\n' <a.key >one-line.key");
  const std::string config = folder.write("sidf.yaml", "keys_from: udm.yaml");
  for (const std::string& entry :
       {hnet_entry("1", "1", "both.key"), hnet_entry("1", "1", "one-line.key"), hnet_entry("01", "01", "a.key")}) {
    const std::string file = open5gs_file(entry);
    judged(file, 0);
    EXPECT_EQ(run_sidf({"deconceal", "--key", file, suci_a}).out, concat(vector_supi, "\n")) << entry;
    EXPECT_EQ(run_sidf({"deconceal", "-c", config, suci_a}).out, concat(vector_supi, "\n")) << entry;
  }
}

TEST_F(CoreFiles, AnEntryThatCannotBeLoadedDoesNotKeepTheOthersFromOpening) {
  for (const std::string& bad : {hnet_entry("300", "2", "b.key"), hnet_entry("2", "2", "other.key")}) {
    const Outcome outcome = run_sidf({"deconceal", "--key", open5gs_file(bad + hnet_entry("1", "1", "a.key")), suci_a});
    EXPECT_EQ(outcome.out, concat(vector_supi, "\n"));
    EXPECT_HAS(outcome.err, "left out " + folder.path("udm.yaml:3"));
    EXPECT_EQ(run_sidf({"deconceal", "--key", open5gs_file(bad), suci_a}).code, 2);
  }
}

TEST_F(CoreFiles, AKeyFileBesideTheCoresFileDoesNotHideAUesWrongId) {
  const std::string ue =
      folder.write("ue.yaml", concat("{mcc: '001', mnc: '01', protectionScheme: 1, ",
                                     "homeNetworkPublicKeyId: 2, homeNetworkPublicKey: ", public_a, "}"));
  const std::string file = open5gs_file(hnet_entry("1", "1", "a.key"));
  const Outcome outcome = run_sidf({"check", "--key", file, folder.path("a.key"), "--ue", ue});
  EXPECT_EQ(outcome.code, 1) << outcome.out << outcome.err;
  EXPECT_HAS(outcome.err, "only the keys in the core's file are judged");
}

TEST_F(CoreFiles, TheLastEntryThatLoadsTakesAnIdOfOpen5gs) {
  const std::string first = hnet_entry("1", "1", "a.key");
  const std::string shadowed = judged(open5gs_file(first + hnet_entry("1", "2", "b.key")), 1);
  EXPECT_HAS(shadowed, "(line 3): Open5GS cannot use it\n    Cause: Open5GS keeps one key for each id");
  EXPECT_HAS(shadowed, "(line 4): Open5GS can use it");
  EXPECT_HAS(judged(open5gs_file(first + hnet_entry("1", "2", "b-pkcs8.key")), 1), "(line 3): Open5GS can use it");
  judged(open5gs_file(first + first), 0);
}

TEST_F(CoreFiles, TheAdvisedCommandMendsAFileAndKeepsTheKey) {
  folder.shell(R"(cp b-pkcs8.key "it's \$B.key")");
  // The command prints the new entry, which must keep the old one's id.
  const std::string a = follow(judged(open5gs_file(hnet_entry("1", "1", "a-hex.key")), 1));
  const std::string b = follow(judged(open5gs_file(hnet_entry("2", "2", "it's $B.key")), 1));
  const std::string mended = open5gs_file(a + b);
  EXPECT_HAS(judged(mended, 0), "published test key");
  EXPECT_EQ(run_sidf({"deconceal", "--key", mended, suci_a, suci_b}).out, concat(vector_supi, "\n", vector_supi, "\n"));
  EXPECT_EQ(file_text(folder.path("a-hex-open5gs.key")), file_text(folder.path("a.key")));
  EXPECT_EQ(folder.shell("openssl ec -in it*-open5gs.key -outform DER 2>/dev/null").size(), 121);
}

TEST_F(CoreFiles, ExplainOpensTheSuciAndSaysWhyTheCoreWouldNot) {
  const auto explained = [](const std::string& file, const char* suci) {
    const Outcome outcome = run_sidf({"deconceal", "--explain", "--key", file, suci});
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    EXPECT_HAS(outcome.out, vector_supi);
    return outcome.out;
  };
  const std::string good = hnet_entry("1", "1", "a.key");
  EXPECT_HAS(explained(open5gs_file(good + hnet_entry("2", "2", "b-pkcs8.key")), suci_a), "key 1 opens it\n");
  EXPECT_HAS(explained(folder.path("udm.yaml"), suci_b), "but Open5GS cannot use this key: " + folder.path("b-pkcs8"));
  EXPECT_HAS(explained(open5gs_file(hnet_entry("1", "1", "a-hex.key")), suci_a), "keygen --for open5gs --scheme A");
  EXPECT_HAS(explained(open5gs_file(good + hnet_entry("1", "2", "b.key")), suci_a), "one key for each id");
  const std::string of_short_imsi = run_sidf({"conceal", "imsi-2089300007487", "--key", open5gs_file(good)}).out;
  EXPECT_HAS(run_sidf({"deconceal", "--explain", "--key", open5gs_file(good), of_short_imsi}).out,
             "key 1 opens it, but Open5GS opens only an MSIN of nine or ten digits");

  const std::string sd_core = SIDF_SOURCE_DIR "/tests/keyring/sources/layouts/sd-core/udmcfg.yaml";
  EXPECT_HAS(explained(sd_core, std::string(suci_a).replace(19, 1, "7").c_str()),
             "SD-Core uses this key only for id 1");

  // Here sidf has no key under the SUCI's id either, so the finding comes with a refusal.
  const Outcome zero =
      run_sidf({"deconceal", "--explain", "--key", open5gs_file(hnet_entry("0", "1", "a.key")), suci_a});
  EXPECT_EQ(zero.code, 1);
  EXPECT_HAS(zero.out, "key 0 opens it, but Open5GS cannot use this key: Open5GS takes ids from 1 to 254");
}

TEST_F(CoreFiles, ARelativePathGetsAWarningSinceOpen5gsDoesNotStartItAtTheFile) {
  EXPECT_HAS(judged(open5gs_file("    - {id: 1, scheme: 1, key: other.key}\n"), 0), "from its working directory");
}

TEST_F(CoreFiles, Free5gcsSwappedKeysAreCalledSwapped) {
  const std::string secret(64, '5');
  const std::string stated =
      json_at(run_sidf({"keys", "--json", "--key", folder.write("a", secret)}).out, "/keys/0/publicKey");
  const std::string suci =
      run_sidf({"conceal", vector_supi, "--key", free5gc_file(free5gc_entry("1", secret, stated))}).out;
  const std::string file = free5gc_file(free5gc_entry("1", stated, secret));
  const Outcome explained = run_sidf({"deconceal", "--explain", "--key", file, suci});
  const Outcome served = run_sidf({"check", "-c", folder.write("c.yaml", "keys_from: udmcfg.yaml")});
  EXPECT_EQ(served.code, 2);
  for (const std::string& said : {judged(file, 1), explained.out, served.err}) {
    EXPECT_HAS(said, "are swapped");
    EXPECT_LACKS(said, "should hold");
    EXPECT_LACKS(said, secret);
  }
}

TEST_F(CoreFiles, OneMalformedEntryKeepsFree5gcFromStarting) {
  const std::string good = free5gc_entry("1", private_a, public_a);
  judged(free5gc_file(good + free5gc_entry("2", private_b, public_b)), 0);
  for (const std::string& bad : {free5gc_entry("2", concat("0x", private_b), public_b),
                                 free5gc_entry("2", private_b, ""), free5gc_entry("0", "", "")})
    EXPECT_HAS(judged(free5gc_file(good + bad), 1), "free5GC does not start, because of key 2");
  EXPECT_HAS(judged(free5gc_file(free5gc_entry("1", private_a, std::string(64, '7'))), 0),
             concat("write PublicKey: ", public_a, " and give the SIMs that key"));
}

TEST_F(CoreFiles, APairOfTheOtherProfileIsBlamedOnTheSchemeAndNotOnThePublicKey) {
  for (const auto& [entry, remedy] :
       {std::pair(free5gc_entry("2", private_a, public_a), "write ProtectionScheme: 1"),
        std::pair(free5gc_entry("1", private_b, public_b), "write ProtectionScheme: 2")}) {
    const std::string said = judged(free5gc_file(entry), 1);
    EXPECT_HAS(said, remedy);
    EXPECT_LACKS(said, "write PublicKey");
  }
}

TEST_F(CoreFiles, SdCoreOaiAndMagmaAreJudgedByTheirOwnRules) {
  const std::string layouts = SIDF_SOURCE_DIR "/tests/keyring/sources/layouts/";
  const auto changed = [&](const char* name, std::string_view from, std::string_view to) {
    std::string text = file_text(layouts + name);
    return folder.write("changed.yaml", text.replace(text.find(from), from.size(), to));
  };
  EXPECT_HAS(judged(layouts + "sd-core/udmcfg.yaml", 0), "SD-Core can use 2 of 2 keys");
  EXPECT_HAS(judged(changed("sd-core/udmcfg.yaml", "c53c", "c5:3c"), 1), "must be 64 hex digits");

  const std::string oai = judged(layouts + "oai/config.yaml", 1);
  EXPECT_HAS(oai, "OAI can use 1 of 2 keys");
  EXPECT_HAS(oai, "does not open Profile B");
  EXPECT_HAS(judged(changed("oai/config.yaml", "c53c", "c5:3c"), 1), "OAI can use 1 of 2 keys");
  EXPECT_HAS(judged(changed("oai/config.yaml", "c53c", "0xc53c"), 1), "OAI can use 0 of 2 keys");
  EXPECT_HAS(judged(changed("oai/config.yaml", "\"5\"", "\"05\""), 1), "write home_network_public_key_id: 5");

  EXPECT_HAS(judged(layouts + "magma/profiles.json", 0), "Magma can use 1 of 1 key");
  EXPECT_HAS(judged(changed("magma/profiles.json", "xTwiIIthhgsGxi5UBqezMMK1d6pVWJgVENEoJH04vR0=", private_a), 1),
             "must be the base64 of its 32 octets");
}

TEST_F(CoreFiles, AFileThatCannotBeJudgedExitsWith2AndSaysWhatItIs) {
  EXPECT_HAS(judged(folder.path("absent.yaml"), 2), "cannot be read");
  EXPECT_HAS(judged(folder.write("broken.yaml", "udm:\n  hnet: [\n"), 2), "invalid YAML");
  EXPECT_HAS(judged(folder.write("sidf.yaml", vector_keys_yaml()), 2), "give it with -c");
  const std::string amarisoft = judged(
      folder.write("mme.cfg", concat("/* lteMME */\n{\n  log_options: \"all.level=error\",\n#define N 1\n  include ",
                                     "\"ue_db.cfg\",\n  ecc_params: { A: [{ home_nw_private_key: \"", private_a,
                                     "\", home_nw_key_id: 2 }] }, /* a: b: [ */\n}\n")),
      2);
  EXPECT_HAS(amarisoft, "copy the private key into a file of its own");
  EXPECT_LACKS(amarisoft, "invalid YAML");

  const Outcome as_config = run_sidf({"check", "-c", open5gs_file(hnet_entry("1", "1", "a.key"))});
  EXPECT_EQ(as_config.code, 2);
  EXPECT_HAS(as_config.err, concat("`--key ", folder.path("udm.yaml"), "`"));
  EXPECT_EQ(run_sidf({"check"}).code, 2);
}

TEST_F(CoreFiles, TheLinesOfKeygenForACoreMakeAFileThatTheCoreCanUse) {
  struct CoreFrame {
    std::string core;
    const char* before;
    const char* after = "";
  };
  for (const CoreFrame& frame :
       {CoreFrame{"open5gs", "udm:\n  hnet:\n"}, CoreFrame{"free5gc", "configuration:\n  SuciProfile:\n"},
        CoreFrame{"sd-core", "configuration:\n  keys:\n"}, CoreFrame{"oai", "udm:\n  subscriber_profiles:\n"},
        CoreFrame{"magma", R"({"suci_profiles": [)", "]}"}}) {
    for (const std::string scheme : {"A", "B"}) {
      SCOPED_TRACE(frame.core + scheme);
      const std::string key = folder.path(frame.core + scheme);
      const Outcome made = run_sidf({"keygen", "--for", frame.core, "--scheme", scheme, "-o", key});
      const std::string file = folder.write("core.yaml", frame.before + made.out + frame.after);
      const bool is_useless = frame.core == "oai" && scheme == "B";
      EXPECT_EQ(count_of(made.err, "does not open Profile B"), is_useless ? 1 : 0);
      EXPECT_LACKS(judged(file, is_useless ? 1 : 0), "warning");
      const Outcome suci = run_sidf({"conceal", vector_supi, "--key", file});
      EXPECT_EQ(run_sidf({"deconceal", "--key", key, suci.out}).out, concat(vector_supi, "\n")) << suci.err;
    }
  }
  // Magma hands these octets to a reader of raw X25519 keys and to a reader of DER.
  EXPECT_EQ(folder.shell("base64 -d magmaA").size(), 32);
  EXPECT_HAS(folder.shell("base64 -d magmaB | openssl pkey -inform DER -text_pub -noout"), "prime256v1");
}

TEST(KeysThatFit, KeygenRefusesWhatTheCoreCouldNotUseAndWritesNothing) {
  const Folder folder;
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"--for open5gs --scheme A --id 0 -o k", "ids from 1 to 254"},
      {"--for open5gs --scheme mlkem768 -o k", "only for the schemes A and B"},
      {"--for sd-core --scheme B --id 1 -o k", "always has id 2"},
      {"--for amarisoft --scheme A -o k", "open5gs, free5gc, sd-core, oai, magma"},
      {"--for open5gs --scheme A --from absent -o k", "cannot be read"},
      {"--scheme A -o -", "must name a file"}};
  for (const auto& [arguments, reason] : mistakes) {
    const std::string said = folder.shell(concat(SIDF_PROGRAM, " keygen ", arguments, " 2>&1 || echo $?; ls"));
    EXPECT_HAS(said, reason);
    EXPECT_TRUE(said.ends_with("\n2\n")) << said;
  }
  EXPECT_HAS(run_sidf({"keygen", "--scheme", "B", "-o", folder.path("k")}).err, "--for CORE");
}

TEST(KeysThatFit, KeysWritesThePemThatOpenSslDoes) {
  const Folder folder;
  for (const std::string scheme : {"A", "B"}) {
    run_sidf({"keygen", "--scheme", scheme, "-o", folder.path(scheme)});
    EXPECT_EQ(run_sidf({"keys", "--key", folder.path(scheme), "--format", "pem"}).out,
              folder.shell("openssl pkey -pubout -in " + scheme));
  }
  const std::string config = folder.write("c.yaml", vector_keys_yaml());
  EXPECT_HAS(run_sidf({"keys", "-c", config, "--format", "pem"}).out, "# key 27, scheme B\n-----BEGIN PUBLIC KEY");
  for (const auto& [id, scheme] : {std::pair("4", "mlkem768"), std::pair("5", "mlkem768-x25519")}) {
    const std::string pem = folder.write("pq.pem", run_sidf({"keys", "-c", config, "--format", "pem", "--id", id}).out);
    const Outcome suci = run_sidf({"conceal", vector_supi, "--scheme", scheme, "--key-id", id, "--public-key", pem});
    EXPECT_EQ(run_sidf({"deconceal", "-c", config, suci.out}).out, concat(vector_supi, "\n")) << suci.err;
  }
}

}  // namespace
}  // namespace sidf::test

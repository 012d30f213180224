#include <set>

#include "support/process.hpp"
#include "support/samples.hpp"
#include "support/socket.hpp"

namespace sidf::test {
namespace {

TEST(KeyCommands, AKeyFromKeygenConcealsAndDeconcealsInEveryForm) {
  const Folder folder;
  for (const std::string scheme : {"A", "B", "mlkem768", "mlkem768-x25519"}) {
    const std::string file = folder.path(scheme + ": #key.pem");
    const Outcome made = run_sidf({"keygen", "--scheme", scheme, "--id", "010", "-o", file});
    ASSERT_EQ(made.code, 0) << made.err;
    EXPECT_EQ(std::filesystem::status(file).permissions(),
              std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
    const std::string config = folder.write("c.yaml", "keys:\n" + made.out);
    const std::string public_key(trim(std::string_view(made.out).substr(made.out.rfind(' '))));
    EXPECT_EQ(json_at(run_sidf({"keys", "-c", config, "--json"}).out, "/keys/0/publicKey"), public_key);
    for (const char* form : {"string", "nai", "nas"}) {
      const Outcome sucis = run_sidf({"conceal", "nai-zoë@example.com", "--scheme", scheme, "--key-id", "10",
                                      "--public-key", public_key, "--form", form});
      EXPECT_EQ(run_sidf({"deconceal", "-c", config, "-"}, sucis.out).out, "nai-zoë@example.com\n")
          << scheme << form << sucis.err;
    }
  }
}

TEST(KeyCommands, KeygenNeverOverwritesAndOpenSslReadsItsKeys) {
  const Folder folder;
  for (const std::string scheme : {"A", "B"}) {
    ASSERT_EQ(run_sidf({"keygen", "--scheme", scheme, "-o", folder.path(scheme)}).code, 0);
    const std::string before = file_text(folder.path(scheme));
    const Outcome again = run_sidf({"keygen", "--scheme", scheme, "-o", folder.path(scheme)});
    EXPECT_EQ(again.code, 2);
    EXPECT_HAS(again.err, "never overwritten");
    EXPECT_EQ(file_text(folder.path(scheme)), before);

    folder.shell(concat("openssl pkey -in ", scheme, " -pubout -out public.pem; openssl pkey -in ", scheme,
                        " -aes256 -passout pass:sesame -out locked.pem"));
    const std::string suci = run_sidf({"conceal", vector_supi, "--scheme", scheme, "--key-id", "1", "--public-key",
                                       folder.path("public.pem")})
                                 .out;
    folder.write("phrase", "sesame\r\n");
    for (const char* source : {"passphrase_file: phrase", "passphrase_env: PHRASE"}) {
      const std::string config =
          folder.write("c.yaml", concat("keys: [{id: 1, scheme: ", scheme, ", file: locked.pem, ", source, "}]"));
      EXPECT_EQ(run({"env", "PHRASE=sesame", SIDF_PROGRAM, "deconceal", "-c", config, suci}).out,
                concat(vector_supi, "\n"));
    }
  }
}

Outcome add_key(const Folder& folder, const std::string& config) {
  return run_sidf(
      {"keygen", "--scheme", "A", "--id", "7", "-o", folder.path("7.pem"), "--seen-as", "7.pem", "-c", config});
}

TEST(KeyCommands, KeygenAddsItsLineToAnyLayoutAndKeepsTheRest) {
  const std::string entry = "{id: 7, scheme: A, file: 7.pem}";
  const std::string old = concat("{id: 7, scheme: B, hex: ", private_b, "}");
  const std::vector<std::pair<std::string, std::string>> layouts = {
      {"threads: 1 # keys:", "threads: 1 # keys:\nkeys:\n  - " + entry + "\n"},
      {"keys:\r\nthreads: 1\r\n", "keys:\r\n  - " + entry + "\r\nthreads: 1\r\n"},
      {"keys: # ours\n  # old\n- " + old + "\n", "keys: # ours\n- " + entry + "\n  # old\n- " + old + "\n"},
      {"\ufeffkeys: []\n", "\ufeffkeys: [" + entry + "]\n"},
      {"keys: [" + old + "]\n", "keys: [" + entry + ", " + old + "]\n"}};
  for (const auto& [before, after] : layouts) {
    const Folder folder;
    const std::string config = folder.write("c.yaml", before);
    folder.shell("chmod 640 c.yaml; ln -s c.yaml link");
    EXPECT_EQ(add_key(folder, folder.path("link")).code, 0) << before;
    EXPECT_EQ(file_text(config), after);
    EXPECT_EQ(folder.shell("stat -c %a c.yaml; ls"), "640\n7.pem\nc.yaml\nlink\n");
    EXPECT_HAS(run_sidf({"keys", "-c", config}).out, "7    A");
  }
}

TEST(KeyCommands, KeygenChangesNothingWhereItCannotAddItsLine) {
  const Folder folder;
  const std::string core = "udm: {hnet: [{id: 7, scheme: 1, key: absent.pem}]}";
  folder.write("udm.yaml", core);
  const std::vector<std::pair<std::string, std::string>> obstacles = {
      {"keys: [{id: 7, scheme: A, file: absent.pem}]", "already has a key 7"},
      {"keys_from: udm.yaml", "already has a key 7"},
      {"{threads: 1}", "cannot safely edit"},
      {"keys: [", "c.yaml"},
      {core, "another core's keys"}};
  for (const auto& [text, reason] : obstacles) {
    const Outcome outcome = add_key(folder, folder.write("c.yaml", text));
    EXPECT_EQ(outcome.code, 2);
    EXPECT_HAS(outcome.err, reason);
    EXPECT_EQ(file_text(folder.path("c.yaml")), text);
  }
  EXPECT_HAS(add_key(folder, folder.path()).err, "no regular file");
  EXPECT_HAS(add_key(folder, folder.path("7.pem")).err, "the same file");
  EXPECT_EQ(add_key(folder, folder.path("absent/c.yaml")).code, 2);
  EXPECT_EQ(folder.shell("ls"), "c.yaml\nudm.yaml\n");
}

TEST(KeyCommands, ConcealMakesManyDistinctSucisForTheConfiguredNetwork) {
  const Folder folder;
  const std::string config =
      folder.write("c.yaml", vector_keys_yaml() + "home_networks: [{mcc: 310, mnc: 410, routing_indicators: [17]}]");
  const Outcome made =
      run_sidf({"conceal", "-c", config, "--key-id", "2", "imsi-310410000000095", "-n", "600", "--increment"});
  const auto sucis = lines_of(made.out);
  EXPECT_EQ(std::set(sucis.begin(), sucis.end()).size(), 600) << made.err;
  EXPECT_TRUE(made.out.starts_with("suci-0-310-410-17-2-2-"));
  EXPECT_EQ(lines_of(run_sidf({"deconceal", "-c", config, "-"}, made.out).out).at(599), "imsi-310410000000694");
  EXPECT_EQ(run_sidf({"conceal", "--scheme", "null", "imsi-001010123456789"}).out, concat(null_suci, "\n"));
  EXPECT_HAS(run_sidf({"conceal", vector_supi}).err, "needs a key");
  EXPECT_HAS(run_sidf({"conceal", vector_supi, "-c", config}).err, "choose with --key-id");
  EXPECT_HAS(run_sidf({"conceal", "--scheme", "null", "imsi-001019", "-n", "2", "--increment"}).err,
             "past the last MSIN");
}

TEST(KeyCommands, KeysSpeaksToPeopleUeransimAndPysim) {
  const Folder folder;
  const std::string config = folder.write("c.yaml", vector_keys_yaml());
  EXPECT_HAS(run_sidf({"keys", "-c", config}).out,
             concat("27   B                2          any      ", public_b, "  (test key)\n"));
  EXPECT_EQ(run_sidf({"keys", "-c", config, "--format", "ueransim", "--id", "30"}).out,
            concat("protectionScheme: 1\nhomeNetworkPublicKey: '", public_a, "'\nhomeNetworkPublicKeyId: 30\n"));
  EXPECT_EQ(run_sidf({"keys", "-c", config, "--format", "ueransim", "--id", "2"}).out,
            concat("protectionScheme: 2\nhomeNetworkPublicKey: '", public_b, "'\nhomeNetworkPublicKeyId: 2\n"));
  EXPECT_EQ(run_sidf({"keys", "-c", config, "--format", "ueransim", "--id", "2", "--id", "30"}).out,
            concat("protectionScheme: 1\nhomeNetworkPublicKey: '", public_a, "'\nhomeNetworkPublicKeyId: 30\n\n",
                   "# protectionScheme: 2\n# homeNetworkPublicKey: '", public_b, "'\n# homeNetworkPublicKeyId: 2\n"));
  EXPECT_EQ(run_sidf({"keys", "-c", config, "--format", "ueransim", "--id", "4"}).code, 2);
  const std::string sim = run_sidf({"keys", "-c", config, "--format", "pysim", "--id", "27", "--id", "30"}).out;
  EXPECT_EQ(json_at(sim, "/prot_scheme_id_list"),
            R"([{"identifier":2,"key_index":1,"priority":0},{"identifier":1,"key_index":2,"priority":1}])");
  EXPECT_EQ(json_at(sim, "/hnet_pubkey_list/1"),
            concat(R"({"hnet_pubkey":")", public_a, R"(","hnet_pubkey_identifier":30})"));
}

TEST(KeyCommands, PacketRusherGetsAnUncompressedPoint) {
  const Folder folder;
  const std::string config = folder.write("c.yaml", vector_keys_yaml());
  EXPECT_EQ(
      run_sidf({"keys", "-c", config, "--format", "packetrusher", "--id", "27", "--id", "1"}).out,
      concat("  protectionScheme: 2\n  homeNetworkPublicKey: \"04", &public_b[2],
             "5a7ded52fcbb097a4ed250e036c7b9c8c7004c4eedc4f068cd7bf8d3f900e3b4\"\n  homeNetworkPublicKeyID: 27\n\n",
             "  # protectionScheme: 1\n  # homeNetworkPublicKey: \"", public_a, "\"\n  # homeNetworkPublicKeyID: 1\n"));
}

TEST(KeyCommands, AKeyForAnyIdIsOfferedUnderOneThatItServes) {
  const Folder folder;
  const std::string config =
      folder.write("c.yaml", concat("keys: [{id: any, scheme: A, hex: ", private_a, "}, {id: 1, scheme: A, hex: '",
                                    std::string(64, '1'), "'}]"));
  EXPECT_HAS(run_sidf({"keys", "-c", config}).out, concat("any  A       1          any      ", public_a));
  const std::string listed = run_sidf({"keys", "-c", config, "--json"}).out;
  EXPECT_EQ(json_at(listed, "/keys/0/id"), "2");
  EXPECT_EQ(json_at(listed, "/keys/0/anyId"), "true");
  EXPECT_EQ(json_at(listed, "/keys/1/anyId"), "");
  EXPECT_EQ(run_sidf({"keys", "-c", config, "--format", "ueransim", "--id", "9"}).out,
            concat("protectionScheme: 1\nhomeNetworkPublicKey: '", public_a, "'\nhomeNetworkPublicKeyId: 9\n"));
  const std::string of_id_1 = run_sidf({"keys", "-c", config, "--id", "1"}).out;
  EXPECT_HAS(of_id_1, "\n1    A");
  EXPECT_LACKS(of_id_1, public_a);
}

TEST(KeyCommands, CheckRefusesWhatServeWouldWithoutListening) {
  const Folder folder;
  const FileDescriptor taken = listen_on(0);
  const Outcome good =
      run_sidf({"check", "-c",
                folder.write("c.yaml", concat("sbi: {listen: 127.0.0.1:", port_of(taken), "}\n", vector_keys_yaml()))});
  EXPECT_EQ(good.code, 0);
  EXPECT_HAS(good.out, "ok, 6 keys");
  EXPECT_HAS(good.err, "PUBLIC TEST KEYS");
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"sbi: {listen: 0.0.0.0:0}", "allow_unauthenticated"},
      {"sbi: {tls: {cert: absent.pem, key: absent.key}}", "absent.pem: cannot be read"},
      {"sbi: {oauth2: {public_key: c.yaml}}", "holds no certificate or public key"}};
  for (const auto& mistake : mistakes) {
    for (const char* command : {"check", "serve"}) {
      const Outcome outcome = run_sidf({command, "-c", folder.write("c.yaml", mistake.first)});
      EXPECT_EQ(outcome.code, 2);
      EXPECT_HAS(outcome.err, mistake.second);
    }
  }
}

}  // namespace
}  // namespace sidf::test

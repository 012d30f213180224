#include "keyring/hsm/softhsm.hpp"

#include <algorithm>

namespace sidf::test {
namespace {

TEST_F(SoftHsm, AnswersTheVectorsAndALoadOfBothProfiles) {
  Server server(folder, config(), {"env", environment()});
  Http2Client client(server.sbi());
  std::vector<Case> cases = distinct_cases(300, {1, 2, 27}, 7);
  std::copy_if(vector_cases().begin(), vector_cases().end(), std::back_inserter(cases),
               [](const Case& row) { return !row.name.starts_with("mlkem"); });
  expect_answers(client, cases);
  EXPECT_EQ(
      count_of(client.call(request("POST", batch_path, batch_body(distinct_cases(60, {1, 2, 27})))).body, "imsi-"), 60);
  const std::string keys = client.get("/sidf/v1/keys").body;
  EXPECT_EQ(json_at(keys, "/keys/0/publicKey"), public_a);
  EXPECT_EQ(json_at(keys, "/keys/1/publicKey"), public_b);
  EXPECT_LACKS(server.log(), "an HSM") << "no bad point may pass for a fault of the HSM";
  ASSERT_TRUE(server.reload(config()));
  expect_serving(server);
}

TEST_F(SoftHsm, ALostHsmGives503UntilItIsBack) {
  const Server server(folder, config(), {"env", environment()});
  Http2Client client(server.sbi());
  const Case in_software = distinct_cases(1, {27})[0];
  for (int round = 0; round < 2; ++round) {
    ASSERT_TRUE(eventually(
        [&] { return client.deconceal(suci_a).status() == 200 && client.deconceal(suci_b).status() == 200; }));
    folder.shell("mv store away; mkdir store");
    ASSERT_TRUE(eventually([&] { return client.deconceal(suci_b).status() != 200; }));
    expect_problem(client.deconceal(suci_b), 503, "SYSTEM_FAILURE");
    expect_answer(in_software, client.deconceal(in_software.suci));
    EXPECT_EQ(client.get("/healthz").status(), 200);
    folder.shell("rmdir store; mv away store");
  }
  EXPECT_TRUE(eventually([&] { return client.deconceal(suci_b).status() == 200; }));
  EXPECT_TRUE(server.logs("HSM is back"));
}

TEST_F(SoftHsm, AModuleThatIsNamedInSeveralWaysRecoversFromALoss) {
  std::string settings = "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0}\nkeys:\n" + entry(1, "A", "object=a");
  module_path = folder.path("link.so");
  std::filesystem::create_symlink(softhsm_module, module_path);
  settings += entry(2, "B", "object=b");
  settings += "- {id: 30, scheme: A, pkcs11: 'pkcs11:object=a?module-name=softhsm2&pin-source=pin'}\n";
  const Server server(folder, settings, {"env", environment()});
  EXPECT_EQ(count_of(http1(server.ops(), "GET", "/metrics").body, "sidf_hsm_up{"), 1);

  Http2Client client(server.sbi());
  const std::vector<Case> cases = distinct_cases(3, {1, 2, 30});
  const auto all_give = [&](int status) {
    return std::all_of(cases.begin(), cases.end(),
                       [&](const Case& row) { return client.deconceal(row.suci).status() == status; });
  };
  folder.shell("mv store away; mkdir store");
  EXPECT_TRUE(eventually([&] { return all_give(503); }));
  folder.shell("rmdir store; mv away store");
  EXPECT_TRUE(eventually([&] { return all_give(200); })) << server.log();
}

TEST_F(SoftHsm, UsesAKeyThatWasMadeInTheHsm) {
  in_hsm_environment(
      concat("pkcs11-tool --module ", softhsm_module,
             " --token-label hn --login --pin 1234 --keypairgen --key-type EC:prime256v1 --usage-derive --label made"));
  folder.write("made.yaml", "keys:\n" + entry(3, "B", "token=hn;object=made"));
  // No pipe: while one process logs in, SoftHSM rewrites its file, and another that starts then finds no HSM.
  EXPECT_EQ(in_hsm_environment(concat(SIDF_PROGRAM " conceal -c made.yaml ", vector_supi,
                                      " -n 2 >sucis; " SIDF_PROGRAM " deconceal -c made.yaml - <sucis")),
            concat(vector_supi, "\n", vector_supi, "\n"));
}

TEST_F(SoftHsm, MistakesAreNamedWithoutThePin) {
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {entry(1, "A", "token=hn;object=a", "pin-value=98765"), "PIN is incorrect"},
      {entry(1, "A", "token=other;object=a"), "no HSM matches"},
      {entry(1, "A", "token=hn;object=c"), "no private key"},
      {entry(1, "A", "token=hn"), "several private keys"},
      {entry(1, "A", "token=hn;object=b"), "wrong curve"},
      {entry(1, "A", "tokn=hn", "pin-value=98765"), "RFC 7512"},
      {entry(1, "mlkem768", "token=hn;object=a"), "A and B only"}};
  for (const auto& mistake : mistakes) {
    const Outcome outcome = check(mistake.first);
    EXPECT_EQ(outcome.code, 2);
    EXPECT_HAS(outcome.err, mistake.second);
    EXPECT_LACKS(outcome.err, "98765");
  }
}

}  // namespace
}  // namespace sidf::test

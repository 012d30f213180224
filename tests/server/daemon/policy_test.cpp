#include "support/server.hpp"
#include "support/service_manager.hpp"

namespace sidf::test {
namespace {

TEST(Refuse, TurnsAwayTheNullSchemeAndUncompressedPoints) {
  const Case& uncompressed = *std::ranges::find_if(
      vector_cases(), [](const Case& row) { return row.status == 200 && count_of(row.suci, "-2-2-04") != 0; });
  const Folder folder;
  Server server(folder, lab_config() + "refuse: [null_scheme, uncompressed_points]");
  Http2Client client(server.sbi());
  expect_problem(client.deconceal(null_suci), 501, "UNSUPPORTED_PROTECTION_SCHEME");
  EXPECT_EQ(client.deconceal(uncompressed.suci).body, client.deconceal(concat(suci_b, "00")).body)
      << "as any other failure";
  EXPECT_EQ(client.deconceal(suci_b).status(), 200);
  ASSERT_TRUE(server.reload(lab_config() + "refuse: [null_scheme]"));
  expect_answer(uncompressed, client.deconceal(uncompressed.suci));
}

TEST(Errors, NameThisInstanceInTheServerHeader) {
  const std::string id = "5c1f0c1e-8f3b-4d0a-9d57-0b1c2d3e4f50";
  const ReservedPort absent_udm;
  const Folder folder;
  const Server server(
      folder, concat(lab_config(), "instance_id: ", id,
                     "\ngateway: {listen: 127.0.0.1:0, upstream: 'http://127.0.0.1:", absent_udm.number(), "'}"));
  for (const Http2Message& answer : {Http2Client(server.sbi()).deconceal("x"), http1(server.ops(), "GET", "/absent"),
                                     http1(server.sbi(), "GET", "/"), Http2Client(server.gateway()).get("/x")}) {
    EXPECT_EQ(answer.header("server"), "UDM-" + id) << answer.body;
  }
}

TEST(Systemd, IsToldOfReadinessReloadsAndTheStop) {
  const Folder folder;
  const ServiceManager manager(folder);
  Server server(folder, lab_config(), {"env", manager.variable()});
  EXPECT_EQ(manager.next_state(), "READY=1");
  for (const std::string& config : {lab_config(), std::string("broken")}) {
    server.reload(config);
    EXPECT_EQ(manager.next_state(), "RELOADING=1");
    EXPECT_EQ(manager.next_state(), "READY=1");
  }
  server.stop();
  EXPECT_EQ(manager.next_state(), "STOPPING=1");
}

TEST(Explain, SaysWhenOnlyZerosKeepARoutingIndicatorOut) {
  const Folder folder;
  const std::string config =
      folder.write("sidf.yaml", "home_networks: [{mcc: 001, mnc: 01, routing_indicators: [5, 0]}]");
  EXPECT_HAS(run_sidf({"deconceal", "-c", config, "--explain", "suci-0-001-01-0000-0-0-1"}).out,
             "0000 differs from the listed 0 only in leading zeros");
  EXPECT_LACKS(run_sidf({"deconceal", "-c", config, "--explain", "suci-0-001-01-50-0-0-1"}).out, "zeros");
}

TEST(AesCtr, CountsInTheLow32BitsOfTheBlock) {
  // A search found this key, whose counter block for this ephemeral key ends in fffffff7. The SUCI was computed with
  // Node's crypto, and is model-labelled.
  const std::string config =
      "keys: [{id: 1, scheme: A, hex: 4825b14b00f289bed6c27d0803ec19ef7e18a372a7fd7495fcb52f8e5dbd895c}]";
  const char* suci =
      "suci-1-example.com-0-1-1-"
      "0900000000000000000000000000000000000000000000000000000000000000ecf41b1d61dff89833cfc48a48284df55d64ea60b35ccd86"
      "b41a62b73f8ffff61f4bce24a51b3038401744b48206ac9a15a1ad8b494d72d690f6fa5c69250d3cfbab44fc4478ff083ad3fd23c804dfb0"
      "797ee217f1aed063e403862465fc430aaf3846b3b9cd6657ff505455771e650375673bed172ac7ad15e831b89bb5b09d6a584775a44f2f56"
      "a46c2a63f63b2fd0efbb04d4b7f05d6082e5619395191325e56d9b3de8a1b43036b0083297959f92f623ad2e876f74c71aab37f647922dc6"
      "9cbfd66344e7660c13a357b46fba3838089c44167dcffb3831cfb0eae184dfc6646b9021ba0474b24ecf425c0b6edbabe44024c33355ceb4"
      "700795c4501dec371ec5cad575";
  const Folder folder;
  EXPECT_EQ(run_sidf({"deconceal", "-c", folder.write("sidf.yaml", config), suci}).out,
            concat("nai-", std::string(253, 'w'), "@example.com\n"));
}

}  // namespace
}  // namespace sidf::test

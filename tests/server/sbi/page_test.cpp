#include "server/config/config.hpp"
#include "server/config/reload.hpp"
#include "server/sbi/origin.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

using namespace server;

/// The status of a browser's POST, with these header lines.
std::string browser_status(const Server& server, std::string_view path, const std::vector<std::string>& headers) {
  std::vector<std::string> command = {"curl",
                                      "-so",
                                      "/dev/null",
                                      "-w",
                                      "%{http_code}",
                                      "-d",
                                      deconceal_request(suci_a).body,
                                      concat("http://127.0.0.1:", server.ops(), path)};
  for (const std::string& header : headers) command.insert(command.end(), {"-H", header});
  return run(command).out;
}

TEST(OriginRule, TakesOnlyItsOwnPageUnderANameThatCannotBeRebound) {
  const std::vector<std::string> hosts = {"Lab.example.com"};
  using Pairs = std::vector<std::pair<std::string_view, std::string_view>>;
  for (const auto& pair : Pairs{{"http://localhost:8080", "localhost:8080"},
                                {"http://192.0.2.7:8080", "192.0.2.7:8080"},
                                {"http://[::1]:8080", "[::1]:8080"},
                                {"http://lab.example.com", "LAB.example.com:80"},
                                {"https://lab.example.com", "lab.example.com"}}) {
    EXPECT_TRUE(server::is_own_origin(pair.first, pair.second, hosts)) << pair.first;
  }
  for (const auto& pair : Pairs{{"http://other.example:8080", "other.example:8080"},
                                {"http://other.example:8080", "127.0.0.1:8080"},
                                {"http://localhost:3000", "localhost:8080"},
                                {"http://localhost", "localhost:8080"},
                                {"http://localhost:8080", "127.0.0.1:8080"},
                                {"http://localhost.other.example", "localhost.other.example"},
                                {"http://127.0.0.1.other.example", "127.0.0.1.other.example"},
                                {"http://x.lab.example.com", "x.lab.example.com"},
                                {"http://x@localhost", "localhost"},
                                {"ftp://localhost", "localhost"},
                                {"http://localhost", ""},
                                {"null", "localhost"},
                                {"", ""}}) {
    EXPECT_FALSE(server::is_own_origin(pair.first, pair.second, hosts)) << pair.first << " " << pair.second;
  }
}

TEST(OriginRule, GuardsEveryApiRouteOfOpsAndNothingElse) {
  const Folder folder;
  const Server server(
      folder,
      "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0, api: true, hosts: [lab.example]}\n" + vector_keys_yaml());
  const std::vector<std::string> rebound = {"Host: other.example:8080", "Origin: http://other.example:8080"};
  for (const char* path : {"/nudm-ueid/v1/deconceal", "/sidf/v1/deconceal-batch", "/sidf/v1/inspect", "/sidf/v1/keys",
                           "/inspector/read", "/inspector/keys"}) {
    EXPECT_EQ(browser_status(server, path, rebound), "403") << path;
  }
  EXPECT_EQ(browser_status(server, deconceal_path, {"Host: lab.example:1", "Origin: http://lab.example:1"}), "200");
  EXPECT_EQ(browser_status(server, deconceal_path, {"Host: other.example:8080"}), "200");
  const std::string foreign = "Origin: http://other.example\r\n";
  expect_problem(http1(server.ops(), "OPTIONS", deconceal_path, "", foreign), 403, "ORIGIN_NOT_ALLOWED");
  EXPECT_EQ(http1(server.ops(), "GET", "/healthz", "", foreign).status(), 200);
  Http2Client client(server.sbi());
  EXPECT_EQ(client.call(request("GET", "/sidf/v1/keys", "", {{"origin", "http://other.example"}})).status(), 200);
}

TEST(OriginRule, ItsHostsAreNamesAndNeedARestart) {
  const Config released = load_config(SIDF_SOURCE_DIR "/tests/config/released/ops-hosts.yaml");
  EXPECT_EQ(released.ops->hosts, std::vector<std::string>{"lab.example.com"});
  EXPECT_TRUE(released.keys->keys()[0].any_id);
  const Folder folder;
  EXPECT_EQ(plan_reload(released, load_config(folder.write("c.yaml", "ops: {api: true}"))).needs_restart,
            std::vector<std::string>{"ops.hosts"});
  for (const char* host : {"lab:8080", "http://lab", "*.example.com"}) {
    EXPECT_HAS(run_sidf({"check", "-c", folder.write("c.yaml", concat("ops: {hosts: ['", host, "']}"))}).err,
               "c.yaml:1: ops.hosts must hold names");
  }
}

TEST(Page, IsOnOpsOnlyAndWithoutTheApiSaysNothingOfTheService) {
  const Folder folder;
  const Server server(folder,
                      "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0}\nhome_networks: [{mcc: 001, mnc: 01}]\n" +
                          vector_keys_yaml());
  const Http2Message page = http1(server.ops(), "GET", "/?x=1");
  EXPECT_HAS(page.body, "<title>sidf inspector</title>");
  EXPECT_HAS(page.header("content-security-policy"), "default-src 'none'");
  EXPECT_LACKS(page.header("content-security-policy"), "unsafe");
  EXPECT_EQ(http1(server.ops(), "POST", "/").status(), 405);
  EXPECT_EQ(http1(server.ops(), "GET", "/inspector/absent.js").status(), 404);
  EXPECT_EQ(http1(server.ops(), "GET", "/inspector/keys").status(), 404);
  Http2Client client(server.sbi());
  for (const char* path : {"/", "/inspector/main.js", "/inspector/keys"}) EXPECT_EQ(client.get(path).status(), 404);

  const auto read = [&](std::string_view text) {
    return http1(server.ops(), "POST", "/inspector/read", deconceal_request(text).body).body;
  };
  EXPECT_EQ(json_at(read(suci_a), "/inspection/keyId"), "1");
  EXPECT_LACKS(read(suci_a), "001002086");
  EXPECT_LACKS(read(suci_a), folder.path());
  EXPECT_HAS(json_at(read(concat("type0.rid0.schid1.hnkey1.ecckey", public_a,
                                 ".cip0011223344.mac0011223344556677@5gc.mnc001.mcc001.3gppnetwork.org")),
                     "/doubt"),
             "the MNC is ambiguous")
      << "home_networks would settle it";
}

}  // namespace
}  // namespace sidf::test

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>
#include <set>

#include "suci/crypto/hash.hpp"
#include "support/credentials.hpp"
#include "support/preload.hpp"
#include "support/steady_load.hpp"

namespace sidf::test {
namespace {

class Audit : public testing::Test {
 protected:
  static std::string config() { return lab_config() + "audit: {file: audit.jsonl}\n"; }

  static std::string digest_of(const std::string& suci) {
    return to_hex(sha256(from_hex(suci.substr(suci.rfind('-') + 1)))).substr(0, 32);
  }

  std::vector<std::string> lines(const char* name = "audit.jsonl") const {
    return lines_of(file_text(folder.path(name)));
  }

  static void expect_unavailable(const Server& server) {
    Http2Client client(server.sbi());
    expect_problem(client.deconceal(suci_a), 503, "SYSTEM_FAILURE");
    expect_problem(client.call(request("POST", batch_path, batch_body({{.suci = null_suci}}))), 503, "SYSTEM_FAILURE");
    expect_problem(http1(server.ops(), "POST", deconceal_path, deconceal_request(suci_a).body), 503, "SYSTEM_FAILURE");
    EXPECT_HAS(client.get("/readyz").body, "the audit trail cannot be written");
    EXPECT_EQ(client.get("/healthz").status(), 200);
    EXPECT_EQ(server.metric("sidf_audit_writable"), 0);
  }

  Folder folder;
};

TEST_F(Audit, HasALineForEachSuciThatReachedAKeyAndNoIdentity) {
  const Server server(folder, config());
  std::string damaged = suci_b;
  damaged.back() = '0';
  Http2Client(server.sbi()).deconceal(suci_a);
  http1(server.ops(), "POST", batch_path,
        batch_body({{.suci = null_suci}, {.suci = "suci-0-1"}, {.suci = "suci-0-001-01-0-1-9-00"}, {.suci = damaged}}));
  std::vector<std::string> summaries;
  for (const std::string& line : lines()) {
    EXPECT_TRUE(testing::internal::RE::FullMatch(json_at(line, "/time"), "20[0-9-]{8}T[0-9:]{8}[.][0-9]{3}Z")) << line;
    EXPECT_TRUE(json_at(line, "/peer").starts_with("127.0.0.1:"));
    std::string& summary = summaries.emplace_back();
    for (const char* member : {"/listener", "/client", "/subject", "/scheme", "/key_id", "/result", "/digest"})
      summary += json_at(line, member) + ",";
  }
  EXPECT_EQ(summaries,
            (std::vector<std::string>{concat("sbi,,,A,1,ok,", digest_of(suci_a), ","), "ops,,,null,none,ok,,",
                                      concat("ops,,,B,2,invalid_scheme_output,", digest_of(damaged), ",")}));
  for (const char* secret : {"imsi", "suci", "001002086", "0123456789", "b2e92f83"})
    EXPECT_LACKS(file_text(folder.path("audit.jsonl")), secret);
  EXPECT_EQ(folder.shell("stat -c %a audit.jsonl"), "600\n");
  EXPECT_EQ(server.metric("sidf_audit_lines_total"), 3);
  EXPECT_EQ(json_at(run_sidf({"inspect", "--json", suci_a}).out, "/digest"), digest_of(suci_a));
}

TEST_F(Audit, NamesTheCertificateAndEachRequestsSubjectAsText) {
  make_authority(folder, "ca");
  make_certificate(folder, "server", "ca");
  make_certificate(folder, "udm", "ca", "URI:urn:uuid:1234,DNS:udm.example.com");
  make_signing_key(folder, "nrf", "EC");
  Server server(folder,
                "sbi: {listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key, client_ca: ca.pem}, "
                "oauth2: {public_key: nrf.pub}}\naudit: {file: '-'}\n" +
                    vector_keys_yaml());
  Http2Client client(server.sbi(), tls_files(folder, "udm"));
  for (const char* subject : {"first", R"(\",\"result\":\"x\n\\)"}) {
    const std::string claims = concat(R"({"aud":"UDM","scope":"nudm-ueid","exp":4102444800,"sub":")", subject, "\"}");
    client.submit(deconceal_request(suci_a, {{"authorization", bearer(folder.path("nrf.key"), "ES256", claims)}}),
                  [](const Http2Message&) {});
  }
  client.finish();
  const auto written = lines_of(server.process().out());
  ASSERT_EQ(written.size(), 2);
  EXPECT_EQ(json_at(written[0], "/client"), "udm.example.com");
  EXPECT_EQ(json_at(written[0], "/subject"), "first");
  EXPECT_EQ(json_at(written[1], "/subject"), R"(","result":"x\x0a\)");
  EXPECT_EQ(json_at(written[1], "/result"), "ok");
}

TEST_F(Audit, LinesAreAsFrozenAndOnlyAddToThoseOfTheFirstRelease) {
  make_authority(folder, "ca");
  make_certificate(folder, "server", "ca");
  make_certificate(folder, "udm", "ca", "DNS:udm.example.com");
  make_signing_key(folder, "nrf", "EC");
  const Server server(folder,
                      "sbi: {listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key, client_ca: ca.pem}, "
                      "oauth2: {public_key: nrf.pub}}\naudit: {file: audit.jsonl}\n" +
                          vector_keys_yaml());
  const std::string token =
      bearer(folder.path("nrf.key"), "ES256", R"({"aud":"UDM","scope":"nudm-ueid","exp":4102444800,"sub":"udm-1"})");
  Http2Client client(server.sbi(), tls_files(folder, "udm"));
  for (const std::string& suci : {std::string(suci_a), std::string(null_suci)})
    client.deconceal(suci, {{"authorization", token}});
  const auto with_constants = [&](const std::string& file, const char* edit = "") {
    return folder.shell(concat(R"(sed -E 's/[0-9-]{10}T[0-9:]{8}[.][0-9]{3}Z/TIME/; s/1:[0-9]+"/1:PORT"/; )",
                               "s/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/UUID/; ", edit, "' '", file, "'"));
  };
  const std::string released = SIDF_SOURCE_DIR "/tests/config/released/";
  EXPECT_EQ(with_constants("audit.jsonl"), with_constants(released + "audit-lines-numbered.jsonl"));
  EXPECT_EQ(with_constants("audit.jsonl", R"(s/,"instance".*/}/)"), with_constants(released + "audit-lines.jsonl"));
}

TEST_F(Audit, EveryAnswerHasItsLineAfterAKillUnderLoad) {
  const ReservedPort port;
  Process server({SIDF_PROGRAM, "serve", "-c",
                  folder.write("sidf.yaml", concat("sbi: {listen: 127.0.0.1:", port.number(),
                                                   "}\naudit: {file: audit.jsonl}\n", vector_keys_yaml()))});
  ASSERT_TRUE(eventually([&] { return count_of(server.err(), "sbi listening") != 0; }));
  const auto cases = distinct_cases(3000, {1});
  std::set<std::string> answered;
  Http2Client client(port.number());
  for (const Case& row : cases) {
    client.submit(deconceal_request(row.suci), [&](const Http2Message& answer) {
      if (answer.status() == 200) answered.insert(digest_of(row.suci));
      if (answered.size() == 500) server.signal(SIGKILL);
    });
  }
  client.finish();
  ASSERT_EQ(server.wait(), 128 + SIGKILL);
  for (const std::string& line : lines()) answered.erase(json_at(line, "/digest"));
  EXPECT_EQ(answered.size(), 0);
}

TEST_F(Audit, AFullDiskGives503UntilThereIsRoomAndTearsNoLine) {
  Server server(folder, config());
  constexpr rlim_t size = 1 << 20;
  folder.shell(concat("yes '{}' | head -n ", size / 3, " >>audit.jsonl"));
  const auto limit_files_to = [&](rlim_t octets) {
    const rlimit limit{octets, RLIM_INFINITY};
    ASSERT_EQ(prlimit(server.process().pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
  };
  limit_files_to(size + 50);
  expect_unavailable(server);
  EXPECT_TRUE(server.logs("File too large"));
  limit_files_to(RLIM_INFINITY);
  ASSERT_TRUE(server.becomes_ready());
  expect_serving(server);
  const auto written = lines();
  ASSERT_EQ(written.size(), size / 3 + 2) << "the request that met the full disk, and the last";
  for (const std::string& line : std::span(written).last(2)) EXPECT_EQ(json_at(line, "/digest"), digest_of(suci_a));
}

TEST_F(Audit, AStuckDiskGives503AndHoldsUpNoHealthCheck) {
  ASSERT_EQ(mkfifo(folder.path("audit.jsonl").c_str(), 0600), 0);
  const FileDescriptor pipe(::open(folder.path("audit.jsonl").c_str(), O_RDWR | O_NONBLOCK));
  const Server server(folder, config() + "threads: 1");
  std::string block(4096, '\n');
  while (::write(pipe.get(), block.data(), block.size()) > 0) {
  }
  Http2Client client(server.sbi());
  int status = 0;
  client.submit(deconceal_request(suci_a), [&](const Http2Message& answer) { status = answer.status(); });
  EXPECT_EQ(client.get("/healthz").status(), 200);
  client.finish();
  EXPECT_EQ(status, 503);
  expect_unavailable(server);
  while (::read(pipe.get(), block.data(), block.size()) > 0) {
  }
  ASSERT_TRUE(server.becomes_ready());
  EXPECT_TRUE(server.logs("is overdue") && server.logs("can be written again"));
  expect_serving(server);
}

TEST_F(Audit, AReopenThatBlocksShowsAndLetsNoLinesPileUp) {
  Server server(folder, config(), with_preload());
  folder.write("audit.jsonl.blocks", "");
  server.process().signal(SIGHUP);
  ASSERT_TRUE(server.becomes_ready(false));
  expect_unavailable(server);
  folder.shell("rm audit.jsonl.blocks");
  ASSERT_TRUE(server.becomes_ready());
  EXPECT_TRUE(server.logs("can be written again"));
  expect_serving(server);
  EXPECT_EQ(lines().size(), 1);
}

TEST_F(Audit, NoLineGoesToAFileThatWasDeleted) {
  folder.shell("mkdir trail");
  const Server server(folder, lab_config() + "audit: {file: trail/audit.jsonl}");
  expect_serving(server);
  folder.shell("rm trail/audit.jsonl");
  expect_serving(server);
  EXPECT_EQ(json_at(lines("trail/audit.jsonl").at(0), "/sequence"), "2");
  EXPECT_TRUE(server.logs("was deleted"));

  folder.shell("mv trail gone; rm -r gone");
  ASSERT_TRUE(server.becomes_ready(false)) << "with no request";
  expect_unavailable(server);
  folder.shell("mkdir trail");
  ASSERT_TRUE(server.becomes_ready());
  expect_serving(server);
  EXPECT_EQ(json_at(lines("trail/audit.jsonl").at(0), "/sequence"), "3");
}

TEST_F(Audit, EachProcessNumbersItsLinesInOrderAcrossThreads) {
  const auto cases = distinct_cases(100, {1});
  for (int run = 0; run < 2; ++run) {
    const Server server(folder, config() + "threads: 2\ninstance_id: 5c1f0c1e-8f3b-4d0a-9d57-0b1c2d3e4f50");
    const auto ask = [&] {
      Http2Client client(server.sbi());
      expect_answers(client, cases);
    };
    const std::jthread other(ask);
    ask();
  }
  const auto written = lines();
  ASSERT_EQ(written.size(), 400);
  EXPECT_NE(json_at(written[0], "/instance"), json_at(written[200], "/instance"));
  for (std::size_t i = 0; i < written.size(); ++i) {
    EXPECT_EQ(json_at(written[i], "/instance"), json_at(written[i / 200 * 200], "/instance"));
    EXPECT_TRUE(written[i].ends_with(concat(R"(,"sequence":)", i % 200 + 1, "}"))) << written[i];
  }
}

TEST_F(Audit, RotationUnderLoadLosesNothingEvenIfTheReloadFails) {
  folder.write("audit.jsonl", R"({"torn by a cra)");
  Server server(folder, config());
  {
    const SteadyLoad load(server.sbi(), distinct_cases(100, {1}));
    ASSERT_TRUE(load.advances());
    folder.shell("mv audit.jsonl audit.1");
    EXPECT_FALSE(server.reload("broken"));
    ASSERT_TRUE(server.logs("audit file opened again") && load.advances());
  }
  EXPECT_EQ(json_at(lines("audit.1").at(1), "/result"), "ok");
  EXPECT_FALSE(lines().empty());
  EXPECT_EQ(lines("audit.1").size() - 1 + lines().size(),
            server.metric(R"(sidf_deconceal_total{scheme="A",key_id="1",result="ok"})"));
}

TEST_F(Audit, AFileThatCannotBeWrittenStopsTheStartAndCheckCreatesNone) {
  for (const char* command : {"check", "serve"}) {
    const Outcome outcome =
        run_sidf({command, "-c", folder.write("sidf.yaml", lab_config() + "audit: {file: absent/audit.jsonl}")});
    EXPECT_EQ(outcome.code, 2);
    EXPECT_HAS(outcome.err, "absent/audit.jsonl cannot be written: No such file or directory");
  }
  EXPECT_EQ(run_sidf({"check", "-c", folder.write("sidf.yaml", config())}).code, 0);
  EXPECT_FALSE(std::filesystem::exists(folder.path("audit.jsonl")));
}

}  // namespace
}  // namespace sidf::test

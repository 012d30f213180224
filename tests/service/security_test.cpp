#include <fcntl.h>

#include <sstream>

#include "support/credentials.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

class Tls : public testing::Test {
 protected:
  Tls() {
    make_authority(folder, "ca");
    make_certificate(folder, "server", "ca");
  }

  static std::string config(const std::string& more_tls = "") {
    return concat("sbi: {listen: 127.0.0.1:0, tls: {cert: server.pem, key: server.key", more_tls, "}}\n",
                  vector_keys_yaml());
  }

  static int status_for(const Server& server, const TlsFiles& files) {
    return Http2Client(server.sbi(), files).deconceal(suci_a).status();
  }

  Folder folder;
};

TEST_F(Tls, Serves12And13WithAlpnAndNothingOlder) {
  const Server server(folder, config());
  TlsFiles files = tls_files(folder);
  for (const int version : {TLS1_2_VERSION, TLS1_3_VERSION}) {
    files.version = version;
    Http2Client client(server.sbi(), files);
    expect_answers(client, vector_cases());
    EXPECT_EQ(count_of(client
                           .call(request(
                               "POST", batch_path,
                               batch_body(std::vector<Case>(1000, {.suci = null_suci})) + std::string(1 << 20, ' ')))
                           .body,
                       "imsi-"),
              1000);
  }
  files.version = TLS1_1_VERSION;
  EXPECT_EQ(status_for(server, files), 0);
  EXPECT_EQ(Http2Client(server.sbi()).deconceal(suci_a).status(), 0);
  EXPECT_EQ(run({"curl", "-s", "-o", "/dev/null", "-w", "%{http_version} %{http_code}", "--cacert", files.ca,
                 concat("https://127.0.0.1:", server.sbi(), "/healthz")})
                .out,
            "2 200");
}

TEST_F(Tls, MutualTlsAdmitsOnlyTheListedClientsOfTheAuthority) {
  make_authority(folder, "other-ca");
  make_certificate(folder, "ausf", "ca", "DNS:ausf.example.com");
  make_certificate(folder, "by-uri", "ca", "URI:urn:uuid:1234");
  make_certificate(folder, "smf", "ca", "'DNS:smf.example.com,DNS:*.example.com'");
  make_certificate(folder, "impostor", "other-ca", "DNS:ausf.example.com");
  Server server(folder, config(", client_ca: ca.pem"));
  EXPECT_EQ(status_for(server, tls_files(folder, "smf")), 200);
  EXPECT_EQ(status_for(server, tls_files(folder)), 0);
  EXPECT_EQ(status_for(server, tls_files(folder, "impostor")), 0);
  EXPECT_TRUE(server.logs("unable to get local issuer certificate"));

  ASSERT_TRUE(server.reload(config(", client_ca: ca.pem, client_names: [AUSF.example.com, 'urn:uuid:1234']")));
  EXPECT_EQ(status_for(server, tls_files(folder, "ausf")), 200);
  EXPECT_EQ(status_for(server, tls_files(folder, "by-uri")), 200);
  EXPECT_EQ(status_for(server, tls_files(folder, "smf")), 0);
}

TEST_F(Tls, CertificatesReloadWithoutDroppingConnections) {
  Server server(folder, config());
  Http2Client earlier(server.sbi(), tls_files(folder));
  make_authority(folder, "new-ca");
  make_certificate(folder, "server", "new-ca");
  ASSERT_TRUE(server.reload(config()));
  EXPECT_EQ(status_for(server, {folder.path("new-ca.pem")}), 200);
  EXPECT_EQ(status_for(server, tls_files(folder)), 0);
  EXPECT_EQ(earlier.deconceal(suci_a).status(), 200);

  folder.shell("cp ca.key server.key");
  EXPECT_FALSE(server.reload(config()));
  EXPECT_HAS(server.log(), "is not the key of the certificate");
  EXPECT_EQ(status_for(server, {folder.path("new-ca.pem")}), 200);
}

TEST(OAuth2, GuardsEveryApiRouteOnEveryListener) {
  const Folder folder;
  make_signing_key(folder, "nrf", "RSA");
  const std::string config =
      "sbi: {listen: 127.0.0.1:0, oauth2: {public_key: nrf.pub, allow_empty_audience: true}}\nops: {listen: "
      "127.0.0.1:0, api: true}\n" +
      vector_keys_yaml();
  Server server(folder, config);
  Http2Client client(server.sbi());
  // As free5GC's NRF makes them.
  const std::string token = bearer(folder.path("nrf.key"), "RS512",
                                   R"({"iss":"","sub":"x","aud":"","scope":"nudm-ueid","exp":4102444800,"iat":1})");
  const std::string other_scope =
      bearer(folder.path("nrf.key"), "RS256", R"({"aud":"UDM","scope":"nudm-sdm","exp":4102444800})");
  const std::string body = concat(R"({"sucis":[],"suci":")", suci_a, "\"}");
  for (const std::string_view path :
       {deconceal_path, batch_path, std::string_view("/sidf/v1/inspect"), std::string_view("/sidf/v1/keys")}) {
    const char* method = path.ends_with("keys") ? "GET" : "POST";
    for (const auto& [authorization, status] :
         std::vector<std::pair<std::string, int>>{{token, 200}, {"", 401}, {token + "A", 401}, {other_scope, 403}}) {
      const Fields header = authorization.empty() ? Fields() : Fields{{"authorization", authorization}};
      for (const Http2Message& answer :
           {client.call(request(method, path, body, header)),
            http1(server.ops(), method, path, body, concat("Authorization: ", authorization, "\r\n"))}) {
        EXPECT_EQ(answer.status(), status) << path;
        EXPECT_EQ(answer.header("www-authenticate").starts_with("Bearer "), status != 200);
      }
    }
  }
  EXPECT_EQ(client.get("/healthz").status(), 200);
  EXPECT_EQ(http1(server.ops(), "GET", "/readyz").status(), 200);
  EXPECT_LACKS(server.log(), token.substr(10, 30));

  EXPECT_EQ(client.deconceal(suci_a, {{"authorization", token}}).status(), 200);
  make_signing_key(folder, "nrf", "EC");
  ASSERT_TRUE(server.reload(config));
  EXPECT_EQ(client.deconceal(suci_a, {{"authorization", token}}).status(), 401);
}

TEST(Secrets, CoreDumpsAreOff) {
  const Folder folder;
  Server server(folder, lab_config());
  const std::string limits = file_text(concat("/proc/", server.process().pid(), "/limits"));
  std::istringstream core(limits.substr(limits.find("Max core file size") + 18));
  std::string soft;
  std::string hard;
  core >> soft >> hard;
  EXPECT_EQ(soft + " " + hard, "0 0");
}

#ifndef SIDF_SANITIZED  // a sanitizer replaces the allocator that wipes, and ignores mlock

/// The writable memory of a process, locked or not. Empty if this user may not read it.
std::string memory_of(pid_t pid, bool locked) {
  const FileDescriptor memory(::open(concat("/proc/", pid, "/mem").c_str(), O_RDONLY));
  std::string all;
  std::string range;
  for (const std::string& line : lines_of(file_text(concat("/proc/", pid, "/smaps")))) {
    if (line.find('-') < line.find(' ')) range = line;
    if (!line.starts_with("VmFlags:") || range.find(" rw") == std::string::npos ||
        (line.find(" lo ") != std::string::npos) != locked)
      continue;
    const auto start = std::stoul(range, nullptr, 16);
    std::string region(std::stoul(range.substr(range.find('-') + 1), nullptr, 16) - start, '\0');
    if (::pread(memory.get(), region.data(), region.size(), static_cast<off_t>(start)) > 0) all += region;
  }
  return all;
}

TEST(Secrets, AKeyIsOnlyInLockedMemoryAndGoneAfterItsRemoval) {
  const Folder folder;
  const std::string hex = "8d1f3b5a79c2e4d6081a2b3c4d5e6f708192a3b4c5d6e7f8f9e8d7c6b5a49352";
  const std::string raw(as_text(ByteView(from_hex(hex)).subspan(8, 16)));
  const std::string listener = "sbi: {listen: 127.0.0.1:0}\nthreads: 1\n";
  Server server(folder, concat(listener, "keys: [{id: 1, scheme: A, hex: ", hex, "}]"));
  const pid_t pid = server.process().pid();
  if (!FileDescriptor(::open(concat("/proc/", pid, "/mem").c_str(), O_RDONLY))) {
    EXPECT_EQ(errno, EACCES) << "only a privileged user may look inside";
    return;
  }
  Http2Client client(server.sbi());
  EXPECT_EQ(client.call(request("POST", batch_path, batch_body(std::vector<Case>(9, {.suci = suci_a})))).status(), 200);
  const bool has_locked_heap = server.log().find("not in locked memory") == std::string::npos;
  const std::string ordinary = memory_of(pid, false);
  EXPECT_EQ(count_of(ordinary, hex.substr(16, 32)), 0);
  EXPECT_EQ(count_of(ordinary, raw) == 0, has_locked_heap);
  EXPECT_EQ(count_of(memory_of(pid, true), raw) != 0, has_locked_heap);

  ASSERT_TRUE(server.reload(listener));
  EXPECT_TRUE(eventually([&] { return count_of(memory_of(pid, true) + memory_of(pid, false), raw) == 0; }));
}

#endif

}  // namespace
}  // namespace sidf::test

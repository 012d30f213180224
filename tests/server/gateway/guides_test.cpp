// The commands of docs/integration.md, as they stand there.
#include "server/gateway/lab.hpp"

namespace sidf::test {
namespace {

std::string cores_guide() { return file_text(SIDF_SOURCE_DIR "/docs/integration.md"); }

/// The first block of commands that starts so.
std::string guides_command(std::string_view start) {
  const std::string guide = cores_guide();
  const std::size_t begin = guide.find(start);
  return guide.substr(begin, guide.find("\n   ```", begin) - begin);
}

std::string aimed_at(std::string command, std::string_view written, std::uint16_t port) {
  return command.replace(command.find(written), written.size(), concat("127.0.0.1:", port));
}

TEST(CoresGuide, NoFileOpensASecondPortForSupis) {
  EXPECT_EQ(count_of(cores_guide(), "   sbi: off\n"), count_of(cores_guide(), "   gateway:\n"));
  EXPECT_HAS(file_text(SIDF_SOURCE_DIR "/docker/gateway.yaml"), "\nsbi: off\n");
}

TEST(CoresGuide, TheCertificateThatItIssuesIsAcceptedWhereOneWithoutANameIsNot) {
  const Folder folder;
  folder.shell(
      "mkdir cert; openssl req -x509 -newkey rsa:2048 -nodes -subj /O=lab -keyout cert/udm.key -out cert/udm.pem");
  const auto status = [&] {
    const TlsFiles udms{"", folder.path("cert/udm.pem"), folder.path("cert/udm.key")};
    const MockServer udm(plain_udm, 0, udms);
    const Server server(folder, gateway_config(udm.port(), ", upstream_tls: {ca: cert/udm.pem}", "https"));
    return Http2Client(server.gateway()).get(auth_data_path(suci_a)).status();
  };
  EXPECT_EQ(status(), 504);
  folder.shell(guides_command("openssl req") + ",IP:127.0.0.1");
  EXPECT_EQ(status(), 200);
}

TEST(CoresGuide, ItsProofsHoldOnlyOnceTheGatewayIsInThePath) {
  const MockServer udm([](const Http2Message&) { return reply(404); });
  const Folder folder;
  const Server server(folder, gateway_config(udm.port()));
  std::atomic<std::uint16_t> discovered = udm.port();
  // As Open5GS's does, it passes the identity on unread, and gives back the cause of a refusal.
  const MockServer ausf([&](const Http2Message& asked) {
    const std::string path = auth_data_path(json_at(asked.body, "/supiOrSuci"));
    const Http2Message answer = Http2Client(discovered).call(request("POST", path, "{}"));
    return reply(answer.status(), answer.body);
  });
  const std::string probe = aimed_at(guides_command("curl --http2-prior-knowledge"), "127.0.0.11:7777", ausf.port());
  const std::string counts = aimed_at(guides_command("curl -s"), "127.0.0.50:9090", server.ops()) + " | grep -vc ' 0$'";
  EXPECT_LACKS(folder.shell(probe), "UNSUPPORTED_PROTECTION_SCHEME");
  EXPECT_EQ(folder.shell(counts + " || true"), "0\n");
  discovered = server.gateway();
  EXPECT_HAS(folder.shell(probe), "UNSUPPORTED_PROTECTION_SCHEME");
  Http2Client(server.gateway()).get(auth_data_path(suci_a));
  EXPECT_EQ(folder.shell(counts), "1\n");
}

}  // namespace
}  // namespace sidf::test

// Clients that mean no harm, but do not do as a server expects.
#include "server/gateway/lab.hpp"

namespace sidf::test {
namespace {

TEST(StrayClients, OnesThatDoNotReadWhileIdleAreLetGoAtSigterm) {
  const MockServer udm(plain_udm);
  const Folder folder;
  Server server(folder, gateway_config(udm.port()) + "log: {level: debug}");
  Http2Client on_gateway(server.gateway());
  Http2Client on_sbi(server.sbi());
  for (Http2Client* client : {&on_gateway, &on_sbi}) ASSERT_EQ(client->get("/healthz").status(), 200);
  EXPECT_EQ(server.stop(), 0);
  EXPECT_EQ(count_of(server.log(), "the peer is idle, and the service is stopping"), 2) << server.log();
  for (Http2Client* client : {&on_gateway, &on_sbi}) {
    client->receive();
    EXPECT_TRUE(client->goaway_received());
  }
}

TEST(StrayClients, ATlsHelloOnACleartextPortIsLogged) {
  const MockServer udm(plain_udm);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port()));
  for (const std::uint16_t port : {server.gateway(), server.sbi(), server.ops()}) {
    EXPECT_FALSE(Http2Client(port, TlsFiles{}).open());
    EXPECT_TRUE(server.logs(concat("it sent a TLS hello, but 127.0.0.1:", port, " is a cleartext port")));
  }
}

TEST(StrayClients, OnesThatExpect100ContinueAreToldToGoOn) {
  const MockServer udm(plain_udm);
  const Folder folder;
  const Server server(folder, gateway_config(udm.port()));
  const std::string body = deconceal_request(suci_a).body;
  const auto post = [&](const char* version, std::uint16_t port, std::string_view path) {
    return run({"curl", "-s", version, "-H", "Expect: 100-continue", "--expect100-timeout", "600", "-d", body,
                concat("http://127.0.0.1:", port, path)})
        .out;
  };
  EXPECT_HAS(post("--http2-prior-knowledge", server.sbi(), deconceal_path), vector_supi);
  EXPECT_HAS(post("--http2-prior-knowledge", server.gateway(), auth_data_path(suci_a)), vector_supi);
  EXPECT_EQ(udm.requests().at(0).header("expect"), "");

  RawClient client(server.ops());
  client.send(concat("POST ", deconceal_path, " HTTP/1.1\r\nExpect: 100-Continue\r\nContent-Length: ", body.size(),
                     "\r\n\r\n"));
  EXPECT_HAS(client.read_until("\r\n\r\n"), "HTTP/1.1 100 Continue");
  client.send(body);
  EXPECT_HAS(client.read_until("}"), vector_supi);
}

}  // namespace
}  // namespace sidf::test

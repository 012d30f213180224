#include "support/mock_server.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

constexpr const char* registered_id = "5c1f0c1e-8f3b-4d0a-9d57-0b1c2d3e4f50";

std::string nrf_config(std::uint16_t port, const std::string& more = "") {
  return concat(lab_config(), "instance_id: ", registered_id, "\nnrf: {uri: 'http://127.0.0.1:", port, "'", more,
                "}\n");
}

MockReply willing_nrf(const Http2Message& asked) {
  return asked.header(":method") == "PUT" ? reply(201, R"({"heartBeatTimer":1})") : reply(204);
}

std::string methods_seen(const MockServer& nrf) {
  std::string methods;
  for (const Http2Message& asked : nrf.requests()) methods += asked.header(":method") + " ";
  return methods;
}

bool sees(const MockServer& nrf, std::string_view methods) {
  return eventually([&] { return methods_seen(nrf).find(methods) != std::string::npos; });
}

TEST(Nrf, RegistersHeartbeatsUpdatesAndDeregisters) {
  const MockServer nrf(willing_nrf);
  const Folder folder;
  Server server(folder, nrf_config(nrf.port()) + "home_networks: [{mcc: 001, mnc: 01, routing_indicators: [0, 0017]}]");
  ASSERT_TRUE(sees(nrf, "PUT PATCH PATCH "));
  const std::string profile = nrf.requests()[0].body;
  EXPECT_EQ(json_at(profile, "/nfType"), "UDM");
  EXPECT_EQ(json_at(profile, "/nfServices/0/serviceName"), "nudm-ueid");
  EXPECT_EQ(json_at(profile, "/nfServices/1"), "");
  EXPECT_EQ(json_at(profile, "/nfServices/0/ipEndPoints/0"),
            concat(R"({"ipv4Address":"127.0.0.1","port":)", server.sbi(), R"(,"transport":"TCP"})"));
  EXPECT_EQ(json_at(profile, "/udmInfo/suciInfos"), R"([{"hNwPubKeyIds":[1,2,4,5,27,30],"routingInds":["0","0017"]}])");
  EXPECT_EQ(json_at(profile, "/plmnList"), R"([{"mcc":"001","mnc":"01"}])");
  EXPECT_EQ(nrf.requests()[1].header("content-type"), "application/json-patch+json");
  EXPECT_EQ(server.metric("sidf_nrf_registered"), 1);

  ASSERT_TRUE(server.reload(nrf_config(nrf.port()) + "home_networks: [{mcc: 001, mnc: 01, routing_indicators: [9]}]"));
  ASSERT_TRUE(sees(nrf, "PATCH PUT "));
  EXPECT_EQ(server.stop(), 0);
  EXPECT_TRUE(methods_seen(nrf).ends_with("DELETE "));
  std::string last_profile;
  for (const Http2Message& asked : nrf.requests()) {
    EXPECT_EQ(asked.header(":path"), concat("/nnrf-nfm/v1/nf-instances/", registered_id));
    if (asked.header(":method") == "PUT") last_profile = asked.body;
  }
  EXPECT_EQ(json_at(last_profile, "/udmInfo/suciInfos/0/routingInds"), R"(["9"])");
}

TEST(Nrf, RegistersAgainAfterA404OrAnError) {
  int calls = 0;
  const MockServer nrf([&](const Http2Message& asked) {
    ++calls;
    return calls == 2 ? reply(404) : calls == 3 ? reply(500, "not json") : willing_nrf(asked);
  });
  const Folder folder;
  const Server server(folder, nrf_config(nrf.port(), ", advertise: sidf.example.com:443"));
  EXPECT_TRUE(sees(nrf, "PUT PATCH PUT PUT PATCH "));
  EXPECT_EQ(json_at(nrf.requests()[0].body, "/fqdn"), "sidf.example.com");
}

TEST(Nrf, AnOutageNeverStopsDeconcealing) {
  const ReservedPort port;
  const Folder folder;
  const Server server(folder, nrf_config(port.number()));
  for (int round = 0; round < 2; ++round) {
    EXPECT_TRUE(eventually([&] { return server.metric("sidf_nrf_registered") == 0; }));
    expect_serving(server);
    const MockServer nrf(willing_nrf, port.number());
    EXPECT_TRUE(eventually([&] { return server.metric("sidf_nrf_registered") == 1; }));
  }
}

TEST(Nrf, ASilentOneDoesNotHoldUpTheExit) {
  const MockServer nrf([](const Http2Message& asked) {
    return asked.header(":method") == "PUT" ? reply(201) : MockReply{MockReply::Action::stay_silent};
  });
  const Folder folder;
  Server server(folder, nrf_config(nrf.port()));
  ASSERT_TRUE(server.logs("registered at the NRF"));
  EXPECT_EQ(server.stop(), 0);
  EXPECT_HAS(server.log(), "cannot deregister");
}

}  // namespace
}  // namespace sidf::test

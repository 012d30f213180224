#include <algorithm>

#include "support/credentials.hpp"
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
    EXPECT_EQ(asked.header("user-agent"), concat("UDM-", registered_id));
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

TEST(Nrf, TheProfileNamesWhoMayCallAndHasAddressesInCanonicalForm) {
  const MockServer nrf(willing_nrf);
  const Folder folder;
  const std::string address = ", advertise: '[2001:0DB8:0:0::00A]:7777'";
  Server server(folder, nrf_config(nrf.port(), address));
  ASSERT_TRUE(sees(nrf, "PUT "));
  const std::string profile = nrf.requests()[0].body;
  EXPECT_EQ(json_at(profile, "/allowedNfTypes"), R"(["UDM"])");
  EXPECT_EQ(json_at(profile, "/ipv6Addresses"), R"(["2001:db8::a"])");
  EXPECT_EQ(json_at(profile, "/nfServices/0/ipEndPoints/0/ipv6Address"), "2001:db8::a");
  ASSERT_TRUE(server.reload(nrf_config(nrf.port(), address + ", allowed_nf_types: [UDM, AUSF]")));
  EXPECT_TRUE(eventually([&] {
    return std::ranges::any_of(nrf.requests(), [](const Http2Message& asked) {
      return json_at(asked.body, "/nfServices/0/allowedNfTypes") == R"(["UDM","AUSF"])";
    });
  }));
}

TEST(Nrf, CheckWarnsOfWhatAnNrfWouldRefuseOrMisuse) {
  const Folder folder;
  const auto warnings = [&](const std::string& config) {
    const Outcome outcome = run_sidf({"check", "-c", folder.write("sidf.yaml", config)});
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    return outcome.err;
  };
  for (const char* name : {"sidf", "core_sidf.example.com", "sidf.5g", "-a.example.com", "a..com"})
    EXPECT_HAS(warnings(nrf_config(1, concat(", advertise: '", name, "'"))),
               "write an IP address, or a name with its domain");
  for (const char* name : {"sidf.example.com", "SIDF.5g.example.", "127.0.0.2"})
    EXPECT_LACKS(warnings(nrf_config(1, concat(", advertise: ", name))), "nrf");
  folder.write("udmcfg.yaml",
               concat("configuration: {SuciProfile: [{ProtectionScheme: 1, PrivateKey: ", private_a, "}]}"));
  EXPECT_HAS(warnings("keys_from: udmcfg.yaml\nnrf: {uri: 'http://127.0.0.1:1'}"), "free5GC's SMF");
  EXPECT_LACKS(warnings("keys_from: udmcfg.yaml"), "free5GC's SMF");
}

TEST(Nrf, FollowsAFewRedirections) {
  const MockServer peer([](const Http2Message& asked) {
    return asked.header(":path").starts_with("/moved/")
               ? willing_nrf(asked)
               : reply(308, "", {{"location", "/moved" + asked.header(":path")}});
  });
  std::atomic<bool> looping = true;
  const MockServer nrf([&](const Http2Message& asked) {
    return reply(
        307, "",
        {{"location", concat(looping ? "" : concat("http://127.0.0.1:", peer.port()), asked.header(":path"))}});
  });
  const Folder folder;
  Server server(folder, nrf_config(nrf.port()));
  ASSERT_TRUE(server.logs("redirects too often"));
  looping = false;
  ASSERT_TRUE(sees(peer, "PUT PUT PATCH PATCH "));
  EXPECT_EQ(json_at(peer.requests()[1].body, "/nfType"), "UDM");
  EXPECT_EQ(peer.requests()[1].header(":authority"), concat("127.0.0.1:", peer.port()));
  EXPECT_EQ(server.stop(), 0);
  EXPECT_TRUE(methods_seen(peer).ends_with("DELETE DELETE "));
}

TEST(Nrf, IsNeverRedirectedFromHttpsToHttp) {
  const Folder folder;
  make_authority(folder, "ca");
  make_certificate(folder, "nrf", "ca");
  const MockServer cleartext(willing_nrf);
  const MockServer nrf(
      [&](const Http2Message&) {
        return reply(307, "", {{"location", concat("http://127.0.0.1:", cleartext.port(), "/x")}});
      },
      0, TlsFiles{"", folder.path("nrf.pem"), folder.path("nrf.key")});
  const Server server(folder,
                      concat(lab_config(), "nrf: {uri: 'https://127.0.0.1:", nrf.port(), "', tls: {ca: ca.pem}}"));
  EXPECT_TRUE(server.logs("from https to http"));
  EXPECT_EQ(cleartext.connections_accepted(), 0);
}

TEST(Nrf, StaysAwayAsLongAsRetryAfterSaysEvenIfTheProfileChanges) {
  for (const char* value : {"3000", "Fri, 01 Jan 2100 00:00:00 GMT"}) {
    const MockServer nrf([&](const Http2Message&) { return reply(503, "", {{"retry-after", value}}); });
    const Folder folder;
    Server server(folder, nrf_config(nrf.port()));
    ASSERT_TRUE(server.logs("not registered"));
    ASSERT_TRUE(server.reload(nrf_config(nrf.port(), ", allowed_nf_types: [AUSF]")));
    std::this_thread::sleep_for(700ms);  // past the usual first retry
    EXPECT_EQ(server.stop(), 0);
    EXPECT_EQ(methods_seen(nrf), "PUT DELETE ");
  }
}

TEST(Nrf, DeregistersEvenIfThePutWentUnanswered) {
  const MockServer nrf([](const Http2Message& asked) {
    return asked.header(":method") == "PUT" ? MockReply{MockReply::Action::stay_silent} : reply(204);
  });
  const Folder folder;
  Server server(folder, nrf_config(nrf.port()));
  ASSERT_TRUE(sees(nrf, "PUT "));
  EXPECT_EQ(server.stop(), 0);
  EXPECT_TRUE(methods_seen(nrf).ends_with("PUT DELETE "));
}

TEST(Nrf, GetsAnAccessTokenAfterA401AndRenewsIt) {
  int issued = 0;
  int heartbeats = 0;
  const MockServer nrf([&](const Http2Message& asked) {
    if (asked.header(":path") == "/oauth2/token") {
      ++issued;
      return reply(200, concat(R"({"token_type":"Bearer","access_token":"nrf.secret)", issued,
                               issued == 1 ? R"(","expires_in":1})" : "\"}"));
    }
    const bool revoked = asked.header(":method") == "PATCH" && ++heartbeats == 2;
    return !revoked && asked.header("authorization") == concat("Bearer nrf.secret", issued) ? willing_nrf(asked)
                                                                                            : reply(401);
  });
  const Folder folder;
  Server server(folder, nrf_config(nrf.port()));
  // The first token runs out, and the second is revoked.
  ASSERT_TRUE(sees(nrf, "PUT POST PUT POST PATCH PATCH POST PATCH ")) << methods_seen(nrf);
  EXPECT_EQ(nrf.requests()[1].header("content-type"), "application/x-www-form-urlencoded");
  EXPECT_EQ(nrf.requests()[1].body, concat("grant_type=client_credentials&nfInstanceId=", registered_id,
                                           "&nfType=UDM&targetNfType=NRF&scope=nnrf-nfm"));
  EXPECT_EQ(server.stop(), 0);
  EXPECT_HAS(server.log(), "deregistered at the NRF");
  EXPECT_LACKS(server.log(), "nrf.secret");
}

}  // namespace
}  // namespace sidf::test

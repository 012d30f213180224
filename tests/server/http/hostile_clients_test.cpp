#include <list>

#include "support/server.hpp"

namespace sidf::test {
namespace {

std::string frame(std::uint8_t type, std::uint8_t flags, std::uint32_t stream, const std::string& payload = "") {
  const auto big_endian = [](std::size_t value, unsigned octets) {
    std::string out;
    while (octets-- > 0) out += static_cast<char>(value >> 8 * octets);
    return out;
  };
  return concat(big_endian(payload.size(), 3), big_endian(type, 1), big_endian(flags, 1), big_endian(stream, 4),
                payload);
}

std::string preface(const std::string& settings = "") {
  return NGHTTP2_CLIENT_MAGIC + frame(NGHTTP2_SETTINGS, 0, 0, settings);
}

/// In HPACK: the method, the scheme http, an authority and the path.
std::string header_block(bool post, std::string_view path) {
  return concat(post ? "\x83" : "\x82", "\x86\x01\x01x\x04", std::string(1, static_cast<char>(path.size())), path);
}

std::string whole_get(std::uint32_t stream, std::string_view path) {
  return frame(NGHTTP2_HEADERS, NGHTTP2_FLAG_END_HEADERS | NGHTTP2_FLAG_END_STREAM, stream, header_block(false, path));
}

class HostileClients : public testing::Test {
 protected:
  void TearDown() override {
    EXPECT_TRUE(eventually([&] { return Http2Client(server.sbi()).deconceal(suci_a).status() == 200; }));
    EXPECT_EQ(http1(server.ops(), "GET", "/healthz").status(), 200);
#ifndef SIDF_SANITIZED
    EXPECT_LT(server.peak_mib(), 64);
#endif
  }

  /// Sends pieces without reading, until the server closes or stops taking them. False if it took them all.
  static bool is_cut_off(RawClient& client, const std::function<std::string(std::uint32_t)>& piece,
                         std::uint32_t count) {
    for (std::uint32_t i = 0; i < count; ++i) {
      if (!client.send(piece(i), 2s)) return true;
    }
    return false;
  }

  bool sbi_connections_end() const {
    return eventually([&] { return server.metric(R"(sidf_connections{listener="sbi"})") == 0; });
  }

  Folder folder;
  Server server{folder, lab_config() + "threads: 2\nlimits: {request_timeout: 1, idle_timeout: 1}"};
};

TEST_F(HostileClients, IdleAndHalfSentOnesTimeOut) {
  RawClient silent(server.sbi());
  RawClient in_preface(server.sbi());
  RawClient in_headers(server.sbi());
  RawClient silent_on_ops(server.ops());
  RawClient in_head_on_ops(server.ops());
  RawClient in_body_on_ops(server.ops());
  in_preface.send("PRI * HT");
  in_headers.send(preface() + frame(NGHTTP2_HEADERS, 0, 1, "\x82"));
  in_head_on_ops.send("GET /healthz HTTP/1.1\r\nHost");
  in_body_on_ops.send(concat("POST ", deconceal_path, " HTTP/1.1\r\nContent-Length: 10\r\n\r\n{"));
  Http2Client in_body(server.sbi());
  in_body.submit(
      deconceal_request(suci_a), [](const Http2Message& answer) { expect_problem(answer, 408, "TIMED_OUT_REQUEST"); },
      true);
  in_body.run_until([] { return false; });
  EXPECT_TRUE(in_body.goaway_received()) << "once the stream is gone, the connection is idle";
  for (RawClient* client : {&silent, &in_preface, &silent_on_ops}) EXPECT_EQ(client->read_until(), "");
  in_headers.read_until();
  EXPECT_HAS(in_head_on_ops.read_until(), "HTTP/1.1 408");
  EXPECT_HAS(in_body_on_ops.read_until(), "HTTP/1.1 408");
}

TEST_F(HostileClients, OneThatNeverReadsIsHeldAndThenDropped) {
  RawClient client(server.sbi());
  const std::string huge_window("\0\4\x7f\xff\xff\xff", 6);
  client.send(preface(huge_window) + frame(NGHTTP2_WINDOW_UPDATE, 0, 0, std::string("\x7f\0\0\0", 4)));
  EXPECT_TRUE(is_cut_off(
      client, [](std::uint32_t i) { return whole_get(2 * i + 1, "/sidf/v1/keys"); }, 3'000'000));
  EXPECT_TRUE(sbi_connections_end());

  RawClient on_ops(server.ops());
  EXPECT_TRUE(is_cut_off(
      on_ops, [](std::uint32_t) { return "GET /openapi.yaml HTTP/1.1\r\n\r\n"; }, 3'000'000));
}

TEST_F(HostileClients, OnesThatGiveNoWindowHoldBoundedMemory) {
  std::list<RawClient> clients;
  for (int connection = 0; connection < 12; ++connection) {
    std::string flood = preface(std::string("\0\4\0\0\0\0", 6));
    for (std::uint32_t i = 0; i < 4000; ++i) flood += whole_get(2 * i + 1, "/sidf/v1/keys");
    clients.emplace_back(server.sbi()).send(flood);
  }
  EXPECT_TRUE(sbi_connections_end());
}

TEST_F(HostileClients, ManyWithUnfinishedHeadersHoldBoundedMemory) {
  // One field announced at 65,000 octets, of which 64,000 arrive.
  const std::string filler(16000, 'x');
  const std::string flood =
      concat(preface(), frame(NGHTTP2_HEADERS, 0, 1, std::string("\0\1a\x7f\xe9\xfa\x03", 7) + filler),
             frame(NGHTTP2_CONTINUATION, 0, 1, filler), frame(NGHTTP2_CONTINUATION, 0, 1, filler),
             frame(NGHTTP2_CONTINUATION, 0, 1, filler));
  std::list<RawClient> clients;
  for (int i = 0; i < 900; ++i) clients.emplace_back(server.sbi()).send(flood);
  EXPECT_TRUE(sbi_connections_end());
}

TEST_F(HostileClients, AFloodOfResetsEndsItsConnection) {
  RawClient client(server.sbi());
  client.send(preface());
  const std::string body = deconceal_request(suci_b).body;
  EXPECT_TRUE(is_cut_off(
      client,
      [&](std::uint32_t i) {
        return concat(frame(NGHTTP2_HEADERS, NGHTTP2_FLAG_END_HEADERS, 2 * i + 1, header_block(true, deconceal_path)),
                      frame(NGHTTP2_DATA, NGHTTP2_FLAG_END_STREAM, 2 * i + 1, body),
                      frame(NGHTTP2_RST_STREAM, 0, 2 * i + 1, std::string("\0\0\0\x08", 4)));
      },
      5'000'000));
}

TEST_F(HostileClients, AFloodOfPingsSettingsOrContinuationsEndsItsConnection) {
  const std::vector<std::pair<std::string, std::string>> floods = {
      {"", frame(NGHTTP2_PING, 0, 0, "12345678")},
      {"", frame(NGHTTP2_SETTINGS, 0, 0)},
      {frame(NGHTTP2_HEADERS, 0, 1, "\x82"), frame(NGHTTP2_CONTINUATION, 0, 1)}};
  for (const auto& flood : floods) {
    RawClient client(server.sbi());
    client.send(preface() + flood.first);
    std::string burst;
    for (int i = 0; i < 500; ++i) burst += flood.second;
    EXPECT_TRUE(is_cut_off(
        client, [&](std::uint32_t) { return burst; }, 100'000));
  }
}

TEST_F(HostileClients, LeavingWhileWorkIsQueuedHarmsNoOne) {
  const std::string batch = batch_body(std::vector<Case>(300, {.suci = suci_b}));
  for (int round = 0; round < 10; ++round) {
    Http2Client client(server.sbi());
    const std::int32_t first = client.submit(request("POST", batch_path, batch), [](const Http2Message&) {});
    client.submit(request("POST", batch_path, batch), [](const Http2Message&) {});
    client.send_pending();
    client.cancel(first);
    client.send_pending();
  }
  EXPECT_TRUE(sbi_connections_end());
  EXPECT_EQ(server.metric("sidf_queue_depth"), 0);
}

TEST_F(HostileClients, EndlessInputOnOpsIsRefusedAsItArrives) {
  const std::string post = concat("POST ", deconceal_path, " HTTP/1.1\r\n");
  const std::string chunked = post + "Transfer-Encoding: chunked\r\n\r\n";
  const std::vector<std::array<std::string, 3>> attempts = {{"GET /", "a", "431"},
                                                            {"GET / HTTP/1.1\r\n", "a: b\r\n", "431"},
                                                            {chunked, "1", "400"},
                                                            {chunked, "4\r\n    \r\n", "413"},
                                                            {post + "Content-Length: 99999999999\r\n\r\n", " ", "413"},
                                                            {post + "Content-Length: -1\r\n\r\n", " ", "400"},
                                                            {preface(), frame(NGHTTP2_PING, 0, 0, "12345678"), "400"}};
  for (const auto& [start, piece, status] : attempts) {
    RawClient client(server.ops());
    std::string input = start;
    while (input.size() < 200'000) input += piece;
    client.send(input);
    EXPECT_HAS(client.read_until("\"detail\""), "HTTP/1.1 " + status) << start;
  }
  EXPECT_EQ(http1(server.ops(), "GET", "/healthz", "", "Range: bytes=" + std::string(8000, '0') + "-,0-,0-\r\n").body,
            R"({"status":"ok"})");
}

TEST(SlowClients, CannotShutAHealthCheckOutOfOps) {
  const Folder folder;
  const Server server(folder, lab_config() + "limits: {request_timeout: 600}");
  std::list<RawClient> crowd;
  for (int i = 0; i < 200; ++i) crowd.emplace_back(server.ops()).send("GET /healthz HT");
  EXPECT_EQ(http1(server.ops(), "GET", "/healthz").status(), 200);
  EXPECT_TRUE(eventually([&] {
    const double open = server.metric(R"(sidf_connections{listener="ops"})");
    return open > 100 && open <= 129;
  }));
}

TEST(OpsListener, KeepsAConnectionForPipelinedRequests) {
  const Folder folder;
  const Server server(folder, lab_config());
  RawClient client(server.ops());
  const std::string body = deconceal_request(suci_a).body;
  const std::string post =
      concat("POST ", deconceal_path, " HTTP/1.1\r\nContent-Length: ", body.size(), "\r\n\r\n", body);
  client.send(concat(post, "GET /nowhere HTTP/1.1\r\n\r\n", post, "GET /healthz HTTP/1.0\r\n\r\n"));
  const std::string answers = client.read_until();
  EXPECT_EQ(count_of(answers, vector_supi), 2);
  EXPECT_EQ(count_of(answers, "HTTP/1.1 "), 4);
}

}  // namespace
}  // namespace sidf::test

#include "support/server.hpp"

namespace sidf::test {
namespace {

class Rfc9113 : public testing::Test {
 protected:
  Rfc9113() { client.send(NGHTTP2_CLIENT_MAGIC + small_frame(NGHTTP2_SETTINGS, 0, 0)); }

  static std::string small_frame(char type, char flags, char stream, const std::string& payload = "") {
    return std::string{0, 0, static_cast<char>(payload.size()), type, flags, 0, 0, 0, stream} + payload;
  }

  static std::string health_check(char stream, char flags = NGHTTP2_FLAG_END_HEADERS | NGHTTP2_FLAG_END_STREAM) {
    return small_frame(NGHTTP2_HEADERS, flags, stream, "\x82\x86\x01\x01x\x04\x08/healthz");
  }

  /// The end of the header of the DATA frame that ends an answer.
  static std::string answer_on(char stream) { return {NGHTTP2_DATA, NGHTTP2_FLAG_END_STREAM, 0, 0, 0, stream}; }

  static std::string protocol_error(char last_stream) {
    return small_frame(NGHTTP2_GOAWAY, 0, 0, {0, 0, 0, last_stream, 0, 0, 0, NGHTTP2_PROTOCOL_ERROR});
  }

  const std::string priority{0, 0, 0, 0, 16};
  Folder folder;
  Server server{folder, lab_config() + "limits: {idle_timeout: 2}"};
  RawClient client{server.sbi()};
};

TEST_F(Rfc9113, APriorityFrameOnStreamZeroEndsTheConnection) {
  client.send(small_frame(NGHTTP2_PRIORITY, 0, 9, priority) + health_check(1));
  client.read_until(answer_on(1));
  client.send(small_frame(NGHTTP2_PRIORITY, 0, 0, priority));
  EXPECT_TRUE(client.read_until().ends_with(protocol_error(1)));
}

TEST_F(Rfc9113, AStreamThatWasSkippedCannotBeOpenedLater) {
  client.send(health_check(1) + health_check(7) + health_check(9));
  client.read_until(answer_on(9));
  client.send(health_check(5));
  EXPECT_TRUE(client.read_until().ends_with(protocol_error(9)));
}

TEST_F(Rfc9113, TrailersAndFramesOnClosedStreamsEndNothing) {
  const std::string trailers =
      small_frame(NGHTTP2_HEADERS, NGHTTP2_FLAG_END_HEADERS | NGHTTP2_FLAG_END_STREAM, 1, {0, 1, 'a', 1, 'b'});
  client.send(health_check(1, NGHTTP2_FLAG_END_HEADERS) + health_check(7));
  client.read_until(answer_on(7));
  client.send(trailers + small_frame(NGHTTP2_DATA, 0, 7, "late") + health_check(7) + health_check(9));
  EXPECT_NE(client.read_until(answer_on(9)).find(answer_on(9)), std::string::npos);
}

}  // namespace
}  // namespace sidf::test

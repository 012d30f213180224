#include "transport/token_decoder.hpp"

#include "support/frame_log.hpp"
#include "support/jwt.hpp"
#include "support/samples.hpp"
#include "support/seeded.hpp"
#include "transport/http2_session.hpp"

namespace sidf::test {
namespace {

/// What an nghttp2 client sends for one request with each of these Authorization values.
Bytes client_octets(const std::vector<std::string>& authorizations) {
  nghttp2_session_callbacks* callbacks = nullptr;
  nghttp2_session_callbacks_new(&callbacks);
  nghttp2_session* session = nullptr;
  nghttp2_session_client_new(&session, callbacks, nullptr);
  nghttp2_submit_settings(session, NGHTTP2_FLAG_NONE, nullptr, 0);
  for (const std::string& authorization : authorizations) {
    const std::vector<Header> headers = {{":method", "GET"},
                                         {":scheme", "http"},
                                         {":authority", "x"},
                                         {":path", "/some/path"},
                                         {"authorization", authorization},
                                         {"x-after", authorization.substr(0, 9)}};
    nghttp2_submit_request(session, nullptr, to_fields(headers).data(), headers.size(), nullptr, nullptr);
  }
  Bytes octets;
  const std::uint8_t* frame = nullptr;
  for (ssize_t size = 0; (size = nghttp2_session_mem_send(session, &frame)) > 0;)
    append(octets, {frame, static_cast<std::size_t>(size)});
  nghttp2_session_del(session);
  nghttp2_session_callbacks_del(callbacks);
  return octets;
}

TEST(TokenDecoder, ChangesNoMeaningHoweverTheInputIsSplit) {
  Seeded random(7541);
  std::vector<std::string> tokens;
  for (const std::size_t size : {400U, 400U, 20U, 185U, 190U, 1400U, 3000U})
    tokens.push_back("Bearer " + base64url(as_text(random.bytes(size))));
  std::vector<std::string> sequence(60);
  for (std::string& token : sequence) token = tokens[random.below(2) == 0 ? 0 : random.below(tokens.size())];
  const Bytes input = client_octets(sequence);
  const std::string meaning = frame_log(input);
  ASSERT_EQ(count_of(meaning, "authorization"), 60);
  for (const std::size_t largest_read : {1U, 10U, 700U, 5000U, 1000000U}) {
    TokenDecoder decoder;
    Bytes scratch;
    Bytes output;
    for (ByteView rest = input; !rest.empty();) {
      const std::size_t size = std::min(rest.size(), 1 + random.below(largest_read));
      append(output, decoder.process(rest.first(size), scratch));
      rest = rest.subspan(size);
    }
    EXPECT_TRUE(frame_log(output) == meaning) << largest_read;
    EXPECT_EQ(count_of(as_text(output), tokens[0]) != 0, largest_read >= 700) << "whole frames are decoded";
  }
}

}  // namespace
}  // namespace sidf::test

// TokenDecoder changes nothing that nghttp2 reads from a connection.
#include "fuzz/fuzz.hpp"
#include "support/frame_log.hpp"
#include "transport/token_decoder.hpp"

void sidf::fuzz::try_input(ByteView input) {
  if (input.empty()) return;
  Bytes original;
  append(original, as_bytes(NGHTTP2_CLIENT_MAGIC));
  append(original, Bytes{0, 0, 0, NGHTTP2_SETTINGS, 0, 0, 0, 0, 0});
  append(original, input.subspan(1));

  const std::size_t split = std::size_t{input[0]} * 4 % original.size();
  TokenDecoder decoder;
  Bytes scratch;
  Bytes processed;
  append(processed, decoder.process(ByteView(original).first(split), scratch));
  append(processed, decoder.process(ByteView(original).subspan(split), scratch));
  require(test::frame_log(processed) == test::frame_log(original), "the frames mean the same");
}

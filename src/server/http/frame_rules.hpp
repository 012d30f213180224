#pragma once

#include <nghttp2/nghttp2.h>

#include <cstdint>

namespace sidf::server {

/// Finds two protocol errors of RFC 9113 that nghttp2 lets pass, because sidf has it keep neither priorities nor closed
/// streams: a PRIORITY frame on stream 0, and a new stream with an id that the client has skipped, such as 3 after 1
/// and 5.
class FrameRules {
 public:
  /// Call this with the header of each frame from a client, in order. If it returns false, the connection must end with
  /// PROTOCOL_ERROR.
  bool admit(const nghttp2_frame_hd& frame) {
    if (frame.type == NGHTTP2_PRIORITY) return frame.stream_id != 0;  // 6.3
    if (frame.type != NGHTTP2_HEADERS) return true;
    const std::int64_t id = frame.stream_id;
    if (id < next_) return id < skipped_from_ || id >= skipped_until_;  // 5.1.1
    if (id > next_) {
      skipped_from_ = next_;
      skipped_until_ = id;
    }
    next_ = id + 2;
    return true;
  }

 private:
  std::int64_t next_ = 1;
  // Only the latest run of skipped ids is kept, so that a client cannot make this grow. Ids of an older run are taken
  // for closed streams.
  std::int64_t skipped_from_ = 0;
  std::int64_t skipped_until_ = 0;
};

}  // namespace sidf::server

#pragma once

#include <nghttp2/nghttp2.h>

#include <cstdint>

namespace sidf::server {

/// The connection errors of RFC 9113 that nghttp2 lets pass when it keeps neither priorities nor closed streams.
class FrameRules {
 public:
  /// Give it the header of each frame from a client, in order. False calls for PROTOCOL_ERROR.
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
  // Only the latest gap is kept, so that this takes no memory. An older one counts as closed streams.
  std::int64_t skipped_from_ = 0;
  std::int64_t skipped_until_ = 0;
};

}  // namespace sidf::server

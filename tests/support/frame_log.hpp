#pragma once

#include <nghttp2/nghttp2.h>

#include <string>

#include "base/bytes.hpp"
#include "base/handle.hpp"

namespace sidf::test {

/// The headers and data that an nghttp2 server reads from a client's octets, as text, to compare two inputs by.
inline std::string frame_log(ByteView input) {
  std::string log;
  nghttp2_session_callbacks* callbacks = nullptr;
  nghttp2_session_callbacks_new(&callbacks);
  const Handle<nghttp2_session_callbacks, nghttp2_session_callbacks_del> owned(callbacks);
  nghttp2_session_callbacks_set_on_header_callback(
      callbacks, [](nghttp2_session*, const nghttp2_frame* frame, const std::uint8_t* name, std::size_t name_size,
                    const std::uint8_t* value, std::size_t value_size, std::uint8_t flags, void* out) {
        static_cast<std::string*>(out)
            ->append(std::to_string(frame->hd.stream_id))
            .append(flags == 0 ? " " : " never indexed ")
            .append(as_text({name, name_size}))
            .append(": ")
            .append(as_text({value, value_size}))
            .append("\n");
        return 0;
      });
  nghttp2_session_callbacks_set_on_data_chunk_recv_callback(
      callbacks,
      [](nghttp2_session*, std::uint8_t, std::int32_t, const std::uint8_t* data, std::size_t size, void* out) {
        static_cast<std::string*>(out)->append(as_text({data, size}));
        return 0;
      });
  nghttp2_session* session = nullptr;
  nghttp2_session_server_new(&session, callbacks, &log);
  if (nghttp2_session_mem_recv(session, input.data(), input.size()) < 0) log += "failed";
  nghttp2_session_del(session);
  return log;
}

}  // namespace sidf::test

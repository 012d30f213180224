#pragma once

#include <cstddef>
#include <cstdint>

#include "server/net/event_loop.hpp"

namespace sidf::server {

struct Limits {
  /// For each HTTP/2 listener.
  std::size_t connections = 1024;
  /// For each connection.
  std::size_t streams = 4096;
  /// SUCIs waiting for a key, for each thread.
  std::size_t queue = 2048;
  /// For a request to arrive, to be worked on, and for its answer to be taken; each.
  Duration request_timeout = std::chrono::seconds(10);
  Duration idle_timeout = std::chrono::seconds(300);

  bool operator==(const Limits&) const = default;
};

}  // namespace sidf::server

#pragma once

#include <functional>

#include "server/http/http1_connection.hpp"
#include "server/sbi/router.hpp"
#include "server/worker/worker.hpp"

namespace sidf::server {

/// The ops listener's requests go through the same router, and their SUCIs through a worker's queue, as those of
/// the sbi listener. Both functions must be safe to call from any thread.
struct OpsHandler {
  const Router& router;
  std::function<SharedSnapshot()> snapshot;
  std::function<WorkerContext&()> pick_worker;
  Duration work_timeout;

  std::unique_ptr<Http1Exchange> operator()(const SocketAddress& peer) const;
};

}  // namespace sidf::server

#pragma once

#include <functional>

#include "server/http/http1_connection.hpp"
#include "server/sbi/router.hpp"
#include "server/worker/worker.hpp"

namespace sidf::server {

/// Makes the exchange for each request of the ops listener. Such a request runs on its connection's own thread, but its
/// SUCIs go through a worker's queue like all others, so the same limits and the audit trail apply. Any thread must be
/// able to call `snapshot` and `pick_worker`.
struct OpsHandler {
  const Router& router;
  std::function<SharedSnapshot()> snapshot;
  std::function<WorkerContext&()> pick_worker;
  Duration work_timeout;

  std::unique_ptr<Http1Exchange> operator()(const SocketAddress& peer) const;
};

}  // namespace sidf::server

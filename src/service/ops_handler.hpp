#pragma once

#include <functional>

#include "api/router.hpp"
#include "service/service_server.hpp"
#include "transport/http1_connection.hpp"

namespace sidf {

/// The ops listener's requests go through the same router, and their SUCIs through a worker's queue, as those of
/// the sbi listener. Both functions must be safe to call from any thread.
Http1Handler make_ops_handler(const api::Router& router, std::function<SharedSnapshot()> snapshot,
                              std::function<WorkerContext&()> pick_worker, Duration work_timeout);

}  // namespace sidf

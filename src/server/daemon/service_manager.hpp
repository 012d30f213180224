#pragma once

#include <string_view>

// Tells systemd of the service's state, by the protocol of sd_notify(3). These functions do nothing unless
// NOTIFY_SOCKET is in the environment.
namespace sidf::server {

/// `state` is one or more lines such as `READY=1`.
void notify_service_manager(std::string_view state);

/// Says that a reload has begun. systemd then waits for `READY=1`, whether or not the reload succeeds.
void notify_reloading();

}  // namespace sidf::server

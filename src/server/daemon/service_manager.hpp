#pragma once

#include <string_view>

// The datagrams of sd_notify(3). Without NOTIFY_SOCKET in the environment they do nothing.
namespace sidf::server {

void notify_service_manager(std::string_view state);

/// READY=1 must follow.
void notify_reloading();

}  // namespace sidf::server

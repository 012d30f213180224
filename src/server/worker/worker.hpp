#pragma once

#include <optional>
#include <thread>

#include "server/gateway/proxy.hpp"
#include "server/sbi/api_server.hpp"

namespace sidf {

/// One thread, with its share of the connections. Reach its members by posting to its loop.
struct Worker {
  Worker(AuditTrail* audit, Http2Listener& sbi_listener, const api::Router& router, Gateway* shared_gateway)
      : context(audit, sbi_listener), sbi(context, sbi_listener, router) {
    if (shared_gateway != nullptr) gateway.emplace(context, *shared_gateway);
  }

  void start() {
    thread = std::jthread([this] { context.loop.run(); });
  }

  /// May be called from any thread.
  void on_each_server(void (Http2Server::*action)()) {
    context.loop.post([this, action] {
      (sbi.*action)();
      if (gateway) (*gateway.*action)();
    });
  }

  WorkerContext context;
  ApiServer sbi;
  std::optional<GatewayServer> gateway;
  std::jthread thread;
};

}  // namespace sidf

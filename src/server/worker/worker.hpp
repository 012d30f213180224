#pragma once

#include <memory>
#include <thread>

#include "server/http/http2_server.hpp"
#include "server/worker/dispatcher.hpp"
#include "server/worker/snapshot.hpp"

namespace sidf::server {

/// What a worker's servers need to handle a request. Only the worker's own thread may use it.
struct WorkerContext {
  WorkerContext(AuditTrail* audit, const ServerSettings& server)
      : settings(server), dispatcher(loop, counters, audit, server.limits.queue) {}

  const ServerSettings& settings;
  EventLoop loop;
  WorkerCounters counters;
  Dispatcher dispatcher;
  /// This worker's own copy of the snapshot. Each request holds a reference to it, and a count that all workers shared
  /// would bounce between their cores.
  SharedSnapshot snapshot;
};

/// One thread, with its share of the connections. Other threads reach its members by posting to its loop.
struct Worker {
  Worker(AuditTrail* audit, const ServerSettings& settings) : context(audit, settings) {}

  void start() {
    thread = std::jthread([this] { context.loop.run(); });
  }

  /// Puts `snapshot` in force for this worker. Any thread may call this.
  void use(const SharedSnapshot& snapshot) {
    context.loop.post([this, snapshot] {
      context.snapshot = std::make_shared<const Snapshot>(*snapshot);
      sbi->set_tls(snapshot->sbi_tls);
      if (gateway) gateway->set_tls(snapshot->gateway_tls);
    });
  }

  /// Runs `action` on the worker's thread, for its part of each listener. Any thread may call this.
  void on_each_server(void (Http2Server::*action)()) {
    context.loop.post([this, action] {
      (*sbi.*action)();
      if (gateway) (*gateway.*action)();
    });
  }

  WorkerContext context;
  /// This worker's part of each HTTP/2 listener, set before it starts. `gateway` is null if none is configured.
  std::unique_ptr<Http2Server> sbi;
  std::unique_ptr<Http2Server> gateway;
  std::jthread thread;
};

}  // namespace sidf::server

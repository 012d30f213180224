#pragma once

#include "api/call.hpp"
#include "service/dispatcher.hpp"
#include "service/snapshot.hpp"
#include "transport/http2_server.hpp"

// What the sbi and gateway listeners have in common.
namespace sidf {

/// What a worker's listeners use, on its thread only.
struct WorkerContext {
  WorkerContext(ThreadPool& token_threads, const Limits& limits)
      : dispatcher(loop, counters, token_threads, limits.queue) {}

  EventLoop loop;
  WorkerCounters counters;
  Dispatcher dispatcher;
  /// This worker's own copy, so that holding it touches no other core's reference count.
  SharedSnapshot snapshot;
};

class ServiceConnection final : public ServerConnection {
 public:
  ServiceConnection(Http2Server& server, bool surplus, Dispatcher& dispatcher)
      : ServerConnection(server, surplus), dispatcher_(dispatcher) {}
  ~ServiceConnection() override { dispatcher_.forget(*this); }

  Dispatcher::Client queues{.connection = this};
  api::TokenMemo token_memo;

 private:
  Dispatcher& dispatcher_;
};

class ServiceServer : public Http2Server {
 public:
  ServiceServer(WorkerContext& context, Http2Listener& listener)
      : Http2Server(context.loop, listener), context_(context) {}

 protected:
  WorkerContext& context() const { return context_; }

 private:
  std::unique_ptr<ServerConnection> make_connection(bool surplus) final {
    return std::make_unique<ServiceConnection>(*this, surplus, context_.dispatcher);
  }

  WorkerContext& context_;
};

/// An exchange that may deconceal, and that can answer with an api::Response.
class ServiceExchange : public Exchange, protected Work {
 protected:
  ServiceExchange(WorkerContext& context, StatusCounters& statuses) : context_(context), statuses_(statuses) {}

  WorkerContext& context() const { return context_; }
  ServiceConnection& caller() const { return static_cast<ServiceConnection&>(connection()); }

  /// Queues resolved items; on_done follows. If there is no room it answers 503 and releases the exchange.
  void deconceal(std::span<Deconcealment> resolved, std::span<const std::string_view> sucis);

  /// `response` must stay as it is until the exchange is cleared.
  void send(const api::Response& response);
  void count_status(int status) { statuses_.add(status); }

  void on_refusal(const api::Problem& problem) final;
  void clear() override { snapshot_.reset(); }

 private:
  bool abandoned() const final { return settled(); }

  WorkerContext& context_;
  StatusCounters& statuses_;
  SharedSnapshot snapshot_;
  api::Response refusal_;
};

}  // namespace sidf

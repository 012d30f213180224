#pragma once

#include "server/http/http2_server.hpp"
#include "server/sbi/problem.hpp"
#include "server/worker/worker.hpp"

// What the sbi and gateway listeners have in common.
namespace sidf::server {

class CallerConnection final : public ServerConnection {
 public:
  CallerConnection(Http2Server& server, bool surplus, Dispatcher& dispatcher)
      : ServerConnection(server, surplus), dispatcher_(dispatcher) {}
  ~CallerConnection() override { dispatcher_.forget(*this); }

  Dispatcher::Client queues{.connection = this};
  Caller caller;

 private:
  bool on_established() override {
    caller = Caller(SocketAddress::peer_of(channel().fd()), channel().ssl());
    return ServerConnection::on_established();
  }

  Dispatcher& dispatcher_;
};

class DeconcealingServer : public Http2Server {
 public:
  DeconcealingServer(WorkerContext& context, Http2Listener& listener)
      : Http2Server(context.loop, listener), context_(context) {}

 protected:
  WorkerContext& context() const { return context_; }

 private:
  std::unique_ptr<ServerConnection> make_connection(bool surplus) final {
    return std::make_unique<CallerConnection>(*this, surplus, context_.dispatcher);
  }

  WorkerContext& context_;
};

/// An exchange that may deconceal, and that can answer with a Response.
class DeconcealingExchange : public Exchange, protected Work {
 protected:
  DeconcealingExchange(WorkerContext& context, StatusCounters& statuses) : context_(context), statuses_(statuses) {}

  WorkerContext& context() const { return context_; }
  CallerConnection& caller_connection() const { return static_cast<CallerConnection&>(connection()); }

  /// Queues resolved items; on_done follows. If there is no room it answers 503 and releases the exchange.
  void deconceal(std::span<Deconcealment> resolved, std::span<const std::string_view> sucis, const Requester& from);

  /// `response` must stay as it is until the exchange is cleared.
  void send(Response& response);
  void count_status(int status) { statuses_.add(status); }

  void send_problem(const Problem& problem);
  void on_refusal(Refusal refusal) final;
  void clear() override { snapshot_.reset(); }

 private:
  bool abandoned() const final { return settled(); }

  WorkerContext& context_;
  StatusCounters& statuses_;
  SharedSnapshot snapshot_;
  Response problem_;
};

}  // namespace sidf::server

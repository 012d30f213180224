#pragma once

#include "server/http/http2_server.hpp"
#include "server/sbi/problem.hpp"
#include "server/worker/worker.hpp"

// What the sbi listener and the gateway have in common: both know their callers, and both hand SUCIs to the worker's
// dispatcher.
namespace sidf::server {

/// A connection, with who is calling and its places in the worker's queues.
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

/// A request that can have SUCIs opened, and can be answered with a Response.
class DeconcealingExchange : public Exchange, protected Work {
 protected:
  DeconcealingExchange(WorkerContext& context, StatusCounters& statuses) : context_(context), statuses_(statuses) {}

  WorkerContext& context() const { return context_; }
  CallerConnection& caller_connection() const { return static_cast<CallerConnection&>(connection()); }

  /// Queues items that are parsed and have their keys, and on_done follows once they are opened. If there is no room,
  /// this answers 503 and releases the exchange instead.
  void deconceal(std::span<Deconcealment> resolved, std::span<const std::string_view> sucis, const Requester& from);

  /// Answers the request, unless it is settled. `response` must stay as it is until the exchange is cleared, since
  /// nghttp2 reads its body later.
  void send(Response& response);
  void count_status(int status) { statuses_.add(status); }

  void send_problem(const Problem& problem);
  void on_refusal(Refusal refusal) final;
  void clear() override { snapshot_.reset(); }

 private:
  bool abandoned() const final { return settled(); }

  WorkerContext& context_;
  StatusCounters& statuses_;
  /// Keeps the items' keys alive across a reload.
  SharedSnapshot snapshot_;
  Response problem_;
};

}  // namespace sidf::server

#pragma once

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "server/http/message.hpp"
#include "server/net/event_loop.hpp"
#include "server/net/tls.hpp"

namespace sidf::server {

struct ClientRequest {
  Message message;
  Duration timeout;
  /// Exactly one of these two is called, never from inside Http2Client::send.
  std::function<void(int status, Message response)> on_response;
  std::function<void(std::string_view reason)> on_failure;
  /// Asked before each piece of the response is kept; false fails the request.
  std::function<bool(std::size_t size)> may_keep;
};

class ClientConnection;
struct ClientStream;

/// Calls one server over a kept, multiplexed connection, and opens another when that one ends. A request is
/// sent again only if the server cannot have processed it: it was never written, or the server says so.
/// A connection that is quiet gets a PING, and is given up if that goes unanswered.
class Http2Client {
 public:
  /// The reason for a failure that says nothing about the server.
  static constexpr std::string_view cancelled = "the request was cancelled";

  /// `tls` gives the context for each new connection to an https origin.
  Http2Client(EventLoop& loop, Origin origin, std::function<SharedTls()> tls);
  ~Http2Client();

  const Origin& origin() const { return origin_; }
  std::size_t in_flight() const;

  /// The stream is for cancel, and lasts until the request's callback.
  ClientStream& send(ClientRequest request);
  /// Keeps the request from the server, or tells it that the answer is not wanted. The callback still comes, later.
  static void cancel(ClientStream& stream);

 private:
  friend class ClientConnection;

  void dispatch(std::unique_ptr<ClientStream> stream);
  void sweep();

  EventLoop& loop_;
  Origin origin_;
  std::function<SharedTls()> tls_;
  /// The last takes new requests; the others finish theirs.
  std::vector<std::unique_ptr<ClientConnection>> connections_;
  /// Moves on past an address that takes connections and then says nothing.
  std::size_t first_address_ = 0;
  Timer sweep_timer_;
  bool sweeping_ = false;
};

}  // namespace sidf::server

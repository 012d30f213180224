#include "support/mock_server.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>

#include <list>

namespace sidf::test {

MockReply reply(int status, std::string body, const Fields& extra) {
  MockReply result{.message = {{{":status", std::to_string(status)}}, std::move(body)}};
  result.message.headers.insert(result.message.headers.end(), extra.begin(), extra.end());
  return result;
}

class MockServer::Connection final : public Http2Peer {
 public:
  Connection(FileDescriptor socket, MockServer& server)
      : Http2Peer(std::move(socket), true, server.tls_), server_(server) {
    const nghttp2_settings_entry limit{NGHTTP2_SETTINGS_MAX_CONCURRENT_STREAMS, server.streams_per_connection};
    if (limit.value != 0) nghttp2_submit_settings(session(), NGHTTP2_FLAG_NONE, &limit, 1);
  }

  bool frozen() const { return frozen_; }

 private:
  void on_frame(const nghttp2_frame_hd& frame) override {
    if (frame.type == NGHTTP2_PING) ++server_.pings_;
    if (frame.type == NGHTTP2_RST_STREAM) ++server_.resets_;
  }

  void on_message(std::int32_t id, Http2Message message) override {
    // A client's streams are numbered 1, 3, 5 and so on.
    const std::int32_t last_taken = std::max(2 * server_.requests_per_connection - 1, 0);
    if (id >= last_taken && !std::exchange(leaving_, true))
      nghttp2_submit_goaway(session(), NGHTTP2_FLAG_NONE, last_taken, NGHTTP2_NO_ERROR, nullptr, 0);
    if (id > last_taken) return;
    {
      const std::lock_guard lock(server_.mutex_);
      server_.requests_.push_back(message);
    }
    using Action = MockReply::Action;
    MockReply planned = server_.handler_(message);
    switch (planned.action) {
      case Action::stay_silent: return;
      case Action::drop_connection: return close();
      case Action::freeze_connection: frozen_ = true; return;
      case Action::refuse_stream:
        nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, id, NGHTTP2_REFUSED_STREAM);
        return;
      case Action::reset_stream:
        nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, id, NGHTTP2_INTERNAL_ERROR);
        return;
      case Action::answer_and_go_away:
        nghttp2_submit_goaway(session(), NGHTTP2_FLAG_NONE, id, NGHTTP2_NO_ERROR, nullptr, 0);
        break;
      case Action::answer: break;
    }
    const Http2Message& response = streams[id].outgoing = std::move(planned.message);
    const auto fields = to_nv(response.headers, response.never_indexed);
    nghttp2_submit_response(session(), id, fields.data(), fields.size(), provider_for(response));
  }

  MockServer& server_;
  bool leaving_ = false;
  bool frozen_ = false;
};

MockServer::MockServer(Handler handler, std::uint16_t port, std::optional<TlsFiles> tls, std::uint8_t host)
    : handler_(std::move(handler)),
      tls_(std::move(tls)),
      listening_(listen_on(port, host)),
      thread_([this](const std::stop_token& stop) { serve(stop); }) {}

std::vector<Http2Message> MockServer::requests() const {
  const std::lock_guard lock(mutex_);
  return requests_;
}

void MockServer::serve(const std::stop_token& stop) {
  std::list<Connection> connections;
  while (!stop.stop_requested()) {
    std::vector<pollfd> waiting = {{listening_.get(), POLLIN, 0}};
    for (const Connection& connection : connections)
      waiting.push_back({connection.frozen() ? -1 : connection.fd(), connection.wanted_events(), 0});
    ::poll(waiting.data(), waiting.size(), 10);
    if (stalled) {
      std::this_thread::sleep_for(10ms);
      continue;
    }
    if (waiting[0].revents != 0) {
      FileDescriptor socket(::accept4(listening_.get(), nullptr, nullptr, SOCK_CLOEXEC));
      const int on = 1;
      setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
      ++accepted_;
      connections.emplace_back(std::move(socket), *this);
    }
    for (Connection& connection : connections) {
      if (!connection.frozen()) connection.receive();
      if (!connection.frozen()) connection.send_pending();
    }
    connections.remove_if([](const Connection& connection) { return !connection.open(); });
    open_ = static_cast<int>(connections.size());
  }
}

}  // namespace sidf::test

#include "server/http/http2_client.hpp"

#include "server/http/client_connection.hpp"

namespace sidf::server {

Http2Client::Http2Client(EventLoop& loop, Origin origin, std::function<SharedTls()> tls)
    : loop_(loop), origin_(std::move(origin)), tls_(std::move(tls)), sweep_timer_(loop) {}

Http2Client::~Http2Client() = default;

std::size_t Http2Client::in_flight() const {
  std::size_t count = 0;
  for (const auto& connection : connections_) count += connection->in_flight();
  return count;
}

ClientStream& Http2Client::send(ClientRequest request) {
  auto stream = std::make_unique<ClientStream>();
  stream->deadline = Clock::now() + request.timeout;
  stream->request = std::move(request);
  ClientStream& sent = *stream;
  dispatch(std::move(stream));
  return sent;
}

void Http2Client::cancel(ClientStream& stream) { stream.connection->cancel(stream); }

void Http2Client::dispatch(std::unique_ptr<ClientStream> stream) {
  if (connections_.empty() || !connections_.back()->takes_requests()) {
    connections_.push_back(std::make_unique<ClientConnection>(*this));
  }
  connections_.back()->submit(std::move(stream));
  if (!std::exchange(sweeping_, true)) sweep_timer_.start(Duration::zero(), [this] { sweep(); });
}

void Http2Client::sweep() {
  // By index, since a callback may send, and so add a connection.
  for (std::size_t i = 0, count = connections_.size(); i < count; ++i)  // NOLINT(modernize-loop-convert)
    connections_[i]->expire(Clock::now());
  std::erase_if(connections_, [](const auto& connection) { return connection->closed(); });
  sweeping_ = !connections_.empty();
  if (sweeping_) sweep_timer_.start(std::chrono::milliseconds(100), [this] { sweep(); });
}

}  // namespace sidf::server

#include "server/http/http2_client.hpp"

#include <algorithm>
#include <utility>

namespace sidf::server {
namespace {

constexpr int most_refusals = 3;
constexpr std::size_t most_live_connections = 2;
/// A server that has not greeted a connection, or has answered none of the waiting requests, for this long counts as
/// failing.
constexpr Duration longest_fair_wait = std::chrono::seconds(4);

}  // namespace

Http2Client::Http2Client(EventLoop& loop, Origin origin, std::function<SharedTls()> tls, Duration ping_interval)
    : loop_(loop),
      origin_(std::move(origin)),
      tls_(std::move(tls)),
      ping_interval_(ping_interval),
      sweep_timer_(loop) {}

ClientStream& Http2Client::send(ClientRequest request) {
  auto stream = std::make_unique<ClientStream>();
  const Clock::time_point now = Clock::now();
  stream->deadline = now + request.timeout;
  stream->request = std::move(request);
  ClientStream& sent = *queue_.emplace_back(std::move(stream));
  if (in_flight_++ == 0) waiting_counted_until_ = now;
  hand_out();
  return sent;
}

void Http2Client::cancel(ClientStream& stream) {
  stream.cancelled = true;
  sweep_soon();
}

void Http2Client::await_return(Task on_return) {
  on_return_ = std::move(on_return);
  sweep_soon();
}

void Http2Client::succeed(ClientStream& stream) {
  on_return_ = nullptr;
  unreachable_ = false;
  waited_in_vain_ = {};
  --in_flight_;
  stream.end().on_response(stream.status, std::move(stream.response));
}

void Http2Client::fail(ClientStream& stream, std::string_view reason) {
  --in_flight_;
  stream.response = {};
  stream.end().on_failure(reason);
}

bool Http2Client::fail_if_overdue(ClientStream& stream, Clock::time_point now) {
  if (stream.cancelled) {
    // A core gives up sooner than the gateway does, and a server that makes it do so must still show as failing.
    fail(stream, waited_in_vain_ > longest_fair_wait ? "no answer before the caller gave up" : cancelled);
  } else if (stream.deadline <= now) {
    fail(stream, "no answer in time");
  }
  return stream.ended;
}

void Http2Client::retry(std::unique_ptr<ClientStream> stream, std::string_view reason) {
  if (stream->refusals >= most_refusals) return fail(*stream, reason);
  queue_.push_front(std::move(stream));
}

void Http2Client::on_greeted() {
  if (std::exchange(unreachable_, false) && on_return_) std::exchange(on_return_, nullptr)();
}

void Http2Client::on_attempt_failed(bool connected, std::string_view reason) {
  unreachable_ = true;
  if (count_live() != 0) return;
  // If no socket was connected, every address has been tried, and the requests fail. If one address connected and then
  // failed, another may still work, so the requests only lose one of their tries.
  for (auto& stream : std::exchange(queue_, {})) {
    if (connected && ++stream->refusals < most_refusals) {
      queue_.push_back(std::move(stream));
    } else {
      fail(*stream, reason);
    }
  }
}

void Http2Client::distrust(const std::string& address) {
  constexpr std::size_t most_remembered = 64;
  std::erase(distrusted_, address);
  if (distrusted_.size() == most_remembered) distrusted_.erase(distrusted_.begin());
  distrusted_.push_back(address);
}

void Http2Client::hand_out() noexcept {
  if (current_ == nullptr || !current_->live()) return sweep_soon();
  // A cancelled request must not be sent, and only the sweep that is due may report it.
  while (!queue_.empty() && !queue_.front()->cancelled && current_->has_room()) {
    current_->submit(std::move(queue_.front()));
    queue_.pop_front();
  }
}

void Http2Client::sweep_soon() {
  if (!std::exchange(sweep_is_due_, true)) sweep_timer_.start(Duration::zero(), [this] { sweep(); });
}

void Http2Client::sweep() {
  const Clock::time_point now = Clock::now();
  if (in_flight_ != 0) waited_in_vain_ += now - std::exchange(waiting_counted_until_, now);
  for (const auto& connection : connections_) connection->sweep(now);
  for (auto queued = queue_.begin(); queued != queue_.end();)
    queued = fail_if_overdue(**queued, now) ? queue_.erase(queued) : std::next(queued);
  choose_current(now);
  hand_out();
  close_unneeded(now);
  if (current_ != nullptr && current_->closed()) current_ = nullptr;
  std::erase_if(connections_, [](const auto& connection) { return connection->closed(); });
  if (needs_another_connection(now)) {
    next_attempt_at_ = now + std::chrono::seconds(1);
    connections_.push_back(std::make_unique<ClientConnection>(*this));
  }
  // Until here `sweep_soon` did nothing, so the steps above cannot make one sweep follow another without a pause.
  sweep_is_due_ = false;
  if (connections_.empty() && !on_return_) return sweep_timer_.cancel();
  sweep_timer_.start(std::chrono::milliseconds(100), [this] {
    sweep_is_due_ = true;
    sweep();
  });
}

// A silent connection stays the current one while there is no better, since its server may only be slow.
void Http2Client::choose_current(Clock::time_point now) {
  if (current_ != nullptr && !current_->live()) current_ = nullptr;
  for (const auto& other : connections_) {
    if (other->live() && other->greeted() && (current_ == nullptr || (current_->silent(now) && !other->silent(now))))
      current_ = other.get();
  }
}

void Http2Client::close_unneeded(Clock::time_point now) {
  // While requests have no connection at all, the oldest attempt goes on for as long as they wait, in case the server
  // has stalled. A later attempt makes way for the next, which may reach another address.
  bool keep_attempt = current_ == nullptr && !queue_.empty();
  for (const auto& connection : connections_) {
    if (connection->closed() || connection->has_requests()) continue;
    if (connection->greeted()) {
      if (connection.get() != current_ || connection->silent(now)) connection->close("it is no longer needed");
    } else if (!std::exchange(keep_attempt, false) && connection->silence(now) > longest_fair_wait) {
      connection->close("the server says nothing");
    }
  }
}

bool Http2Client::needs_another_connection(Clock::time_point now) const {
  const bool one_is_promising = std::any_of(connections_.begin(), connections_.end(), [now](const auto& connection) {
    return connection->live() && !connection->silent(now);
  });
  const std::size_t live = count_live();
  if (one_is_promising || live >= most_live_connections || connections_.size() >= most_connections) return false;
  // Requests that have no connection get one at once: each failure costs them one of their tries, so this ends.
  if (live == 0 && !queue_.empty()) return true;
  return (live != 0 ? in_flight_ != 0 : on_return_ != nullptr) && now >= next_attempt_at_;
}

std::size_t Http2Client::count_live() const {
  return static_cast<std::size_t>(std::count_if(connections_.begin(), connections_.end(),
                                                [](const auto& connection) { return connection->live(); }));
}

}  // namespace sidf::server

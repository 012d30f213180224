#include "server/http/exchange.hpp"

#include <algorithm>
#include <limits>

#include "base/text.hpp"
#include "server/http/server_connection.hpp"

namespace sidf::server {
namespace {

/// About what an exchange and its small buffers take.
constexpr std::size_t exchange_cost = 1024;
/// That cost includes room for a body of this size, so an ordinary request is never refused half way for lack of
/// memory.
constexpr std::size_t small_body = 256;
/// The body of a refused request is read and dropped up to this size before the stream is reset, since some clients
/// lose an answer that a reset follows.
constexpr std::size_t most_discarded = std::size_t{16} << 20;

}  // namespace

void Exchange::begin(ServerConnection& connection, std::int32_t stream) {
  connection_ = &connection;
  stream_ = stream;
  stage_ = Stage::head;
  stream_open_ = true;
  held_ = answered_ = head_method_ = expects_continue_ = false;
  since_ = connection.now();
  charged_ = header_size_ = announced_size_ = received_size_ = body_limit_ = 0;
  body_room_ = small_body;
  body_.clear();
  head_refusal_ = reserve(exchange_cost) ? std::nullopt : std::optional(Refusal::overloaded);
  if (head_refusal_) charge(exchange_cost);
}

bool Exchange::reserve(std::size_t size) {
  if (!connection_->account().try_charge(size)) return false;
  charged_ += size;
  return true;
}

void Exchange::charge(std::size_t size) {
  connection_->account().charge(size);
  charged_ += size;
}

void Exchange::take_header(HeaderView header) {
  if (header.name == ":method") head_method_ = header.value == "HEAD";
  if (head_refusal_ || answered_) return;
  header_size_ += field_size(header);
  if (header_size_ > max_header_list_size) {
    head_refusal_ = Refusal::headers_too_large;
  } else if (!reserve(field_size(header))) {
    head_refusal_ = Refusal::overloaded;
  } else if (header.name == "expect" && equals_ignoring_case(header.value, "100-continue")) {
    expects_continue_ = true;  // it is met here, so the gateway does not pass it on
  } else {
    constexpr std::size_t any_size = std::numeric_limits<std::size_t>::max();
    if (header.name == "content-length") announced_size_ = parse_decimal(header.value, any_size).value_or(any_size);
    on_header(header);
  }
}

void Exchange::end_head(bool body_follows) {
  stage_ = Stage::body;
  if (head_refusal_) return refuse(*head_refusal_);
  on_head();
  if (announced_size_ > body_limit_) refuse(Refusal::body_too_large);
  if (expects_continue_ && body_follows && !answered_) connection_->submit_continue(stream_);
}

void Exchange::take_data(std::string_view data) {
  const std::size_t before = std::exchange(received_size_, received_size_ + data.size());
  if (answered_) {
    if (before <= most_discarded && received_size_ > most_discarded) connection_->reset_stream(stream_);
    return;
  }
  if (received_size_ > body_limit_) return refuse(Refusal::body_too_large);
  if (received_size_ > body_room_) {
    // The buffer grows with what has really arrived, since announcing a large size costs a peer nothing.
    const std::size_t room = std::clamp(2 * body_room_, received_size_,
                                        std::max(announced_size_ != 0 ? announced_size_ : body_limit_, received_size_));
    if (!reserve(room - body_room_)) return refuse(Refusal::overloaded);
    body_room_ = room;
    body_.reserve(room);
  }
  body_ += data;
}

void Exchange::end_request() {
  if (head_refusal_) refuse(*head_refusal_);  // the trailers were too large
  if (answered_) return;
  stage_ = Stage::delivered;
  since_ = connection_->now();
  held_ = true;
  try {
    on_request();
  } catch (...) {
    held_ = false;
    throw;
  }
}

void Exchange::refuse(Refusal refusal) {
  if (settled()) return;
  on_refusal(refusal);
  if (held_ || body_room_ < exchange_cost) return;
  std::string().swap(body_);
  charged_ -= body_room_;
  connection_->account().release(std::exchange(body_room_, 0));
}

void Exchange::respond(std::span<const nghttp2_nv> fields, const OutgoingBody& content) {
  if (settled()) return;
  answered_ = true;
  since_ = connection_->now();
  outgoing_ = head_method_ ? OutgoingBody{} : content;
  connection_->submit_response(stream_, fields, outgoing_);
}

void Exchange::release() {
  held_ = false;
  if (!stream_open_) connection_->retire(*this);
}

}  // namespace sidf::server

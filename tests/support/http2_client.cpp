#include "support/http2_client.hpp"

#include <poll.h>

#include <algorithm>
#include <stdexcept>

#include "base/json_text.hpp"

namespace sidf::test {

Http2Message request(std::string_view method, std::string_view path, std::string body, const Fields& extra) {
  Http2Message message{.body = std::move(body)};
  Fields& headers = message.headers;
  headers.reserve(5 + extra.size());
  headers.emplace_back(":method", method);
  headers.emplace_back(":scheme", "http");
  headers.emplace_back(":authority", "sidf.test");
  headers.emplace_back(":path", path);
  headers.insert(headers.end(), extra.begin(), extra.end());
  const bool typed =
      std::any_of(extra.begin(), extra.end(), [](const auto& field) { return field.first == "content-type"; });
  if (!message.body.empty() && !typed) headers.emplace_back("content-type", "application/json");
  return message;
}

Http2Message deconceal_request(std::string_view suci, const Fields& extra) {
  std::string body = R"({"suci":)";
  append_json_string(body, suci);
  return request("POST", deconceal_path, body + "}", extra);
}

std::int32_t Http2Client::submit(Http2Message message, Answered answered, bool keep_open) {
  const auto fields = to_nv(message.headers, message.never_indexed);
  const std::int32_t id =
      nghttp2_submit_request(session(), nullptr, fields.data(), fields.size(), provider_for(message), nullptr);
  if (id < 0) throw std::runtime_error(nghttp2_strerror(id));
  streams[id] = {.outgoing = std::move(message), .keep_open = keep_open};
  waiting_[id] = std::move(answered);
  return id;
}

void Http2Client::cancel(std::int32_t id) {
  nghttp2_submit_rst_stream(session(), NGHTTP2_FLAG_NONE, id, NGHTTP2_CANCEL);
}

void Http2Client::on_message(std::int32_t id, Http2Message message) {
  if (auto entry = waiting_.extract(id)) entry.mapped()(message);
}

void Http2Client::step(std::chrono::milliseconds wait) {
  send_pending();
  pollfd waiting{fd(), wanted_events(), 0};
  if (open() && ::poll(&waiting, 1, static_cast<int>(wait.count())) > 0) receive();
}

void Http2Client::run_until(const std::function<bool()>& done) {
  const auto deadline = std::chrono::steady_clock::now() + 4 * patience;
  while (open() && !done()) {
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("the server neither answered nor closed");
    step(10ms);
  }
  while (!open() && !waiting_.empty()) on_message(waiting_.begin()->first, {});
}

Http2Message Http2Client::call(Http2Message message) {
  std::optional<Http2Message> answer;
  submit(std::move(message), [&](const Http2Message& received) { answer = received; });
  run_until([&] { return answer.has_value(); });
  return answer.value();
}

}  // namespace sidf::test

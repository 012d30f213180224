#include "server/sbi/deconcealing_server.hpp"

#include <array>
#include <charconv>

namespace sidf::server {
namespace {

using DigitBuffer = std::array<char, 20>;

std::string_view decimal(std::size_t value, DigitBuffer& buffer) {
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

}  // namespace

void DeconcealingExchange::deconceal(std::span<Deconcealment> resolved, std::span<const std::string_view> sucis,
                                     const Requester& from) {
  requester = from;
  items = resolved;
  texts = sucis;
  snapshot_ = context_.snapshot;
  // Beside its body, a batch holds each SUCI in parsed form, and later a result for each.
  constexpr std::size_t cost_per_item = sizeof(Deconcealment) + 256;
  const bool has_memory = resolved.size() <= 1 || reserve(resolved.size() * cost_per_item + body().size() / 2);
  if (has_memory && context_.dispatcher.submit(caller_connection().queues, *this)) return;
  on_refusal(Refusal::overloaded);
  release();
}

void DeconcealingExchange::send(Response& response) {
  if (settled()) return;
  context_.settings.sign(response);
  DigitBuffer status{};
  DigitBuffer length{};
  thread_local std::vector<nghttp2_nv> fields;
  fields = {to_field(":status", decimal(static_cast<std::size_t>(response.status), status)),
            to_field("content-type", response.content_type),
            to_field("content-length", decimal(response.body.size(), length))};
  for (const HeaderView& header : response.headers) fields.push_back(to_field(header.name, header.value));
  count_status(response.status);
  charge(response.body.size());
  respond(fields, {response.body});
}

void DeconcealingExchange::send_problem(const Problem& problem) {
  if (settled()) return;
  set_problem(problem_, problem);
  send(problem_);
}

void DeconcealingExchange::on_refusal(Refusal refusal) {
  if (settled()) return;
  send_problem(problem_for(refusal));
  if (refusal != Refusal::overloaded) return;
  log_refusal(problem_, caller_connection().caller);
  context_.dispatcher.on_refusal(connection());
}

}  // namespace sidf::server

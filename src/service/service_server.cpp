#include "service/service_server.hpp"

#include <array>
#include <charconv>

#include "service/outcome_report.hpp"

namespace sidf {
namespace {

using DigitBuffer = std::array<char, 20>;

std::string_view decimal(std::size_t value, DigitBuffer& buffer) {
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

}  // namespace

void ServiceExchange::deconceal(std::span<Deconcealment> resolved, std::span<const std::string_view> sucis) {
  items = resolved;
  texts = sucis;
  snapshot_ = context_.snapshot;
  // A batch holds its SUCIs a second time, parsed, and later a result for each.
  constexpr std::size_t cost_per_item = sizeof(Deconcealment) + 256;
  const bool has_memory = resolved.size() <= 1 || reserve(resolved.size() * cost_per_item + body().size() / 2);
  if (has_memory && context_.dispatcher.submit(caller().queues, *this)) return;
  on_refusal(api::congested);
  release();
}

void ServiceExchange::send(const api::Response& response) {
  if (settled()) return;
  DigitBuffer status{};
  DigitBuffer length{};
  const std::array fields = {to_field(":status", decimal(static_cast<std::size_t>(response.status), status)),
                             to_field("content-type", response.content_type),
                             to_field("content-length", decimal(response.body.size(), length)),
                             to_field(response.header_name, response.header_value)};
  count_status(response.status);
  charge(response.body.size());
  respond(std::span(fields).first(response.header_name.empty() ? 3 : 4), {response.body});
}

void ServiceExchange::on_refusal(const api::Problem& problem) {
  if (settled()) return;
  refusal_.set(problem);
  if (problem.cause == api::congested.cause) {
    report_refusal(problem.status, refusal_.body);
    context_.dispatcher.on_refusal(connection());
  }
  send(refusal_);
}

}  // namespace sidf

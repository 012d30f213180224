#include "server/nrf/client.hpp"

#include <algorithm>
#include <ctime>
#include <nlohmann/json.hpp>

#include "base/errors.hpp"

namespace sidf::server {
namespace {

constexpr Duration nrf_timeout = std::chrono::seconds(2);
constexpr int most_redirections = 4;

/// The header holds seconds or a date (RFC 9110 10.2.3). A mistake at the NRF must not keep sidf away for good, so the
/// wait is an hour at most.
Duration read_retry_after(const std::string* value) {
  if (value == nullptr) return {};
  std::tm date{};
  std::int64_t seconds = static_cast<std::int64_t>(parse_decimal(*value, INT64_MAX).value_or(0));
  if (strptime(value->c_str(), "%a, %d %b %Y %T GMT", &date) != nullptr) seconds = timegm(&date) - std::time(nullptr);
  return std::chrono::seconds(std::clamp<std::int64_t>(seconds, 0, 3600));
}

/// Moves `server` and `path` to where a Location header points. Throws SetupError.
void follow_location(std::string_view location, Origin& server, std::string& path) {
  location = consume_until(location, '#');
  const std::string url = location.starts_with("//") ? concat(server.scheme(), ":", location) : std::string(location);
  const std::size_t scheme_end = url.find_first_of(":/?");
  if (scheme_end == std::string::npos || url[scheme_end] != ':') {
    path = url.starts_with('/') ? url : path.substr(0, path.rfind('/', path.find('?')) + 1) + url;
    return;
  }
  const std::size_t path_start = std::min(url.find_first_of("/?", scheme_end + 3), url.size());
  const Origin target = Origin::parse(url.substr(0, path_start));
  if (server.tls && !target.tls) throw SetupError("it leads from https to http");
  server = target;
  // A Location without a path, such as `http://nrf2`, means the same resource on that server.
  if (url.size() > path_start + 1) path = url.substr(path_start);
}

bool is_bearer_token(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return is_alphanumeric(c) || std::string_view("-._~+/=").find(c) != std::string_view::npos;
  });
}

}  // namespace

std::string NrfAnswer::failure_text() const {
  return status == 0 ? text : concat("status ", status, " ", text.substr(0, 300));
}

NrfClient::NrfClient(EventLoop& loop, const Origin& nrf, std::function<SharedTls()> tls, std::string instance_id,
                     Duration ping_interval)
    : loop_(loop),
      tls_(std::move(tls)),
      instance_id_(std::move(instance_id)),
      ping_interval_(ping_interval),
      home_(loop, nrf, tls_, ping_interval),
      next_step_(loop) {}

void NrfClient::call(const NrfRequest& request, const Answered& answered) {
  if (!token_.empty() && Clock::now() >= renew_token_at_) return renew_token_and_send(request, answered);
  send(origin(), request, most_redirections, [this, request, answered](const NrfAnswer& answer) {
    answer.status == 401 ? renew_token_and_send(request, answered) : answered(answer);
  });
}

void NrfClient::renew_token_and_send(const NrfRequest& request, const Answered& answered) {
  token_.clear();
  const NrfRequest token_request{"POST", "/oauth2/token", "application/x-www-form-urlencoded",
                                 concat("grant_type=client_credentials&nfInstanceId=", instance_id_,
                                        "&nfType=UDM&targetNfType=NRF&scope=nnrf-nfm")};
  send(origin(), token_request, most_redirections, [this, request, answered](const NrfAnswer& answer) {
    if (!answer.succeeded())
      return answered({0, "it gives no access token: " + answer.failure_text(), answer.retry_after});
    const auto grant = nlohmann::json::parse(answer.text, nullptr, false);
    const auto token = grant.find("access_token");
    if (token == grant.end() || !token->is_string() || !is_bearer_token(token->get_ref<const std::string&>()))
      return answered({0, "its answer to the token request holds no access token"});
    token_ = token->get<std::string>();
    // A token is renewed after 80% of its lifetime. If the NRF gives none, the next 401 shows that it has expired.
    const auto lifetime = grant.find("expires_in");
    const double seconds = lifetime != grant.end() && lifetime->is_number() ? lifetime->get<double>() : 1e6;
    renew_token_at_ =
        Clock::now() + std::chrono::floor<Duration>(std::chrono::duration<double>(0.8 * std::clamp(seconds, 0.0, 1e6)));
    send(origin(), request, most_redirections, answered);
  });
}

Http2Client& NrfClient::client_for(const Origin& server) {
  if (server == origin()) return home_;
  if (!redirected_ || redirected_->origin() != server) redirected_.emplace(loop_, server, tls_, ping_interval_);
  return *redirected_;
}

void NrfClient::send(const Origin& server, const NrfRequest& request, int hops_left, const Answered& answered) {
  // TS 29.500 5.2.2.2 has the user agent start with the caller's NF type and a hyphen.
  Message message{{{":method", request.method},
                   {":scheme", server.scheme()},
                   {":authority", server.server.text()},
                   {":path", request.path},
                   {"user-agent", "UDM-" + instance_id_}},
                  request.body};
  if (!token_.empty()) message.headers.emplace_back("authorization", "Bearer " + token_);
  if (!request.content_type.empty()) {
    message.headers.emplace_back("content-type", request.content_type);
    message.headers.emplace_back("content-length", std::to_string(request.body.size()));
  }
  const auto on_message = [=, this](int status, const Message& response) {
    next_step_.start({}, [=, this] { on_response(server, request, hops_left, answered, status, response); });
  };
  client_for(server).send(
      {std::move(message), nrf_timeout, on_message,
       [on_message](std::string_view reason) { on_message(0, {.body = std::string(reason)}); },
       [total = std::size_t{0}](std::size_t size) mutable { return (total += size) <= std::size_t{1} << 20; }});
}

void NrfClient::on_response(const Origin& server, NrfRequest request, int hops_left, const Answered& answered,
                            int status, Message response) {
  const std::string* location = response.find("location");
  if ((status != 307 && status != 308) || location == nullptr)
    return answered({status, response.body, read_retry_after(response.find("retry-after"))});
  if (hops_left == 0) return answered({0, "it redirects too often"});
  Origin target = server;
  try {
    follow_location(*location, target, request.path);
  } catch (const SetupError& error) {
    return answered({0, concat("its redirection is not followed: ", error.what())});
  }
  send(target, request, hops_left - 1, answered);
}

}  // namespace sidf::server

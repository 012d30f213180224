#include "nrf/registration.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "nrf/profile.hpp"
#include "telemetry/log.hpp"

namespace sidf {
namespace {

constexpr Duration nrf_timeout = std::chrono::seconds(2);
constexpr Duration first_retry = std::chrono::milliseconds(500);
constexpr Duration longest_retry = std::chrono::seconds(8);

bool is_success(int status) { return status >= 200 && status < 300; }

std::string failure_text(int status, std::string_view text) {
  return status == 0 ? std::string(text) : concat("status ", status, " ", text.substr(0, 300));
}

}  // namespace

NrfRegistration::NrfRegistration(EventLoop& loop, const Origin& nrf, std::function<SharedTls()> tls,
                                 const std::string& instance_id)
    : client_(loop, nrf, std::move(tls)), timer_(loop), path_("/nnrf-nfm/v1/nf-instances/" + instance_id) {}

void NrfRegistration::publish(std::string profile) {
  if (profile == profile_) return;
  profile_ = std::move(profile);
  profile_changed_ = true;
  step();
}

void NrfRegistration::withdraw() {
  leaving_ = true;
  step();
}

void NrfRegistration::step() {
  if (calling_ || withdrawn_) return;
  timer_.cancel();
  if (leaving_) {
    withdrawn_ = !maybe_known_;
    if (maybe_known_) call("DELETE", nullptr, "", &NrfRegistration::on_deregistered);
  } else if (std::exchange(profile_changed_, false) || !registered_) {
    call("PUT", "application/json", profile_, &NrfRegistration::on_registered);
  } else {
    call("PATCH", "application/json-patch+json", R"([{"op":"replace","path":"/nfStatus","value":"REGISTERED"}])",
         &NrfRegistration::on_heartbeat);
  }
}

void NrfRegistration::call(const char* method, const char* content_type, std::string body, Answered answered) {
  const Origin& nrf = client_.origin();
  // TS 29.500 has the user agent start with the caller's NF type.
  Message request{{{":method", method},
                   {":scheme", std::string(nrf.scheme())},
                   {":authority", nrf.server.text()},
                   {":path", path_},
                   {"user-agent", "UDM"}},
                  std::move(body)};
  if (content_type != nullptr) {
    request.headers.push_back({"content-type", content_type});
    request.headers.push_back({"content-length", std::to_string(request.body.size())});
  }
  const auto finish = [this, answered](int status, std::string_view text) {
    calling_ = false;
    (this->*answered)(status, text);
    if (leaving_ || profile_changed_) step();
  };
  calling_ = true;
  client_.send(
      {std::move(request), nrf_timeout,
       [finish](int status, const Message& response) { finish(status, response.body); },
       [finish](std::string_view reason) { finish(0, reason); },
       [total = std::size_t{0}](std::size_t size) mutable { return (total += size) <= std::size_t{1} << 20; }});
}

void NrfRegistration::on_registered(int status, std::string_view text) {
  if (!is_success(status)) return retry_later(status, text);
  log::info(concat(registered_.exchange(true) ? "profile updated at the NRF " : "registered at the NRF ",
                   client_.origin().text()));
  maybe_known_ = true;
  keep_alive(text);
}

void NrfRegistration::on_heartbeat(int status, std::string_view text) {
  if (is_success(status)) return keep_alive(text);
  if (status != 404) return retry_later(status, text);
  log::warn("the NRF has forgotten this instance; registering again");
  registered_ = false;
  step();
}

void NrfRegistration::on_deregistered(int status, std::string_view text) {
  registered_ = false;
  withdrawn_ = true;
  if (is_success(status) || status == 404) return log::info("deregistered at the NRF");
  log::warn("cannot deregister at the NRF: " + failure_text(status, text));
}

void NrfRegistration::keep_alive(std::string_view profile) {
  retry_delay_ = {};
  heartbeat_interval_ = heartbeat_interval_in(profile).value_or(heartbeat_interval_);
  // A little early, so that it has arrived when the interval ends.
  timer_.start(heartbeat_interval_ * 9 / 10, [this] { step(); });
}

void NrfRegistration::retry_later(int status, std::string_view text) {
  registered_ = false;
  log::write(
      retry_delay_ == Duration::zero() ? log::Level::warn : log::Level::debug,
      concat("not registered at the NRF ", client_.origin().text(), ", and trying on: ", failure_text(status, text)));
  retry_delay_ = std::clamp(2 * retry_delay_, first_retry, longest_retry);
  timer_.start(retry_delay_, [this] { step(); });
}

}  // namespace sidf

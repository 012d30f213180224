#include "server/nrf/registration.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "base/text.hpp"
#include "server/nrf/profile.hpp"

namespace sidf::server {
namespace {

constexpr Duration first_retry = std::chrono::milliseconds(500);
constexpr Duration longest_retry = std::chrono::seconds(8);

}  // namespace

NrfRegistration::NrfRegistration(EventLoop& loop, const Origin& nrf, std::function<SharedTls()> tls,
                                 const std::string& instance_id, Duration ping_interval)
    : client_(loop, nrf, std::move(tls), instance_id, ping_interval),
      timer_(loop),
      path_("/nnrf-nfm/v1/nf-instances/" + instance_id) {}

void NrfRegistration::publish(std::string profile, std::string_view status) {
  if (profile == profile_) return;
  profile_ = std::move(profile);
  heartbeat_ = concat(R"([{"op":"replace","path":"/nfStatus","value":")", status, R"("}])");
  profile_changed_ = true;
  step();
}

void NrfRegistration::withdraw() {
  leaving_ = true;
  step();
}

void NrfRegistration::step() {
  if (calling_ || withdrawn_ || (!leaving_ && Clock::now() < quiet_until_)) return;
  timer_.cancel();
  if (leaving_) {
    withdrawn_ = !maybe_known_;
    if (maybe_known_) call("DELETE", "", "", &NrfRegistration::on_deregistered);
  } else if (std::exchange(profile_changed_, false) || !registered_) {
    maybe_known_ = true;
    call("PUT", "application/json", profile_, &NrfRegistration::on_registered);
  } else {
    call("PATCH", "application/json-patch+json", heartbeat_, &NrfRegistration::on_heartbeat);
  }
}

void NrfRegistration::call(const char* method, std::string content_type, std::string body, Answered answered) {
  calling_ = true;
  client_.call({method, path_, std::move(content_type), std::move(body)}, [this, answered](const NrfAnswer& answer) {
    calling_ = false;
    (this->*answered)(answer);
    if (leaving_ || profile_changed_) step();
  });
}

void NrfRegistration::on_registered(const NrfAnswer& answer) {
  if (!answer.succeeded()) return retry_later(answer);
  log::info(concat(registered_.exchange(true) ? "profile updated at the NRF " : "registered at the NRF ",
                   client_.origin().text()));
  keep_alive(answer.text);
}

void NrfRegistration::on_heartbeat(const NrfAnswer& answer) {
  if (answer.succeeded()) return keep_alive(answer.text);
  if (answer.status != 404) return retry_later(answer);
  log::warn("the NRF has forgotten this instance; registering again");
  registered_ = false;
  step();
}

void NrfRegistration::on_deregistered(const NrfAnswer& answer) {
  registered_ = false;
  withdrawn_ = true;
  if (answer.succeeded() || answer.status == 404) return log::info("deregistered at the NRF");
  log::warn("cannot deregister at the NRF: " + answer.failure_text());
}

void NrfRegistration::keep_alive(std::string_view profile) {
  retry_delay_ = {};
  heartbeat_interval_ = heartbeat_interval_in(profile).value_or(heartbeat_interval_);
  // The heartbeat is sent a little early, so that it has arrived when the interval ends.
  timer_.start(heartbeat_interval_ * 9 / 10, [this] { step(); });
}

void NrfRegistration::retry_later(const NrfAnswer& answer) {
  registered_ = false;
  log::write(retry_delay_ == Duration::zero() ? log::Level::warn : log::Level::debug,
             concat("not registered at the NRF ", client_.origin().text(), ", and trying on: ", answer.failure_text()));
  retry_delay_ = std::clamp(2 * retry_delay_, first_retry, longest_retry);
  quiet_until_ = Clock::now() + answer.retry_after;
  timer_.start(std::max(retry_delay_, answer.retry_after), [this] { step(); });
}

}  // namespace sidf::server

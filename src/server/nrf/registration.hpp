#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "server/nrf/client.hpp"

namespace sidf::server {

/// Keeps a profile registered at the NRF, one request at a time. No failure here touches the listeners.
class NrfRegistration {
 public:
  NrfRegistration(EventLoop& loop, const Origin& nrf, std::function<SharedTls()> tls, const std::string& instance_id,
                  Duration ping_interval);

  /// Registers the profile, or replaces the one that is registered. Heartbeats repeat `status`, its nfStatus.
  void publish(std::string profile, std::string_view status);
  /// Deregisters. `withdrawn` turns true when the NRF has answered, or has failed to.
  void withdraw();
  bool withdrawn() const { return withdrawn_; }

  /// May be called from any thread.
  bool registered() const { return registered_; }

 private:
  using Answered = void (NrfRegistration::*)(const NrfAnswer& answer);

  /// Sends the request that is due: the deregistration, the profile or a heartbeat.
  void step();
  void call(const char* method, std::string content_type, std::string body, Answered answered);
  void on_registered(const NrfAnswer& answer);
  void on_heartbeat(const NrfAnswer& answer);
  void on_deregistered(const NrfAnswer& answer);
  void keep_alive(std::string_view profile);
  void retry_later(const NrfAnswer& answer);

  NrfClient client_;
  Timer timer_;
  std::string path_;
  std::string profile_;
  std::string heartbeat_;
  Duration heartbeat_interval_ = std::chrono::seconds(10);
  Duration retry_delay_{};
  /// The NRF's Retry-After asks for no request before this time. Only a deregistration ignores that.
  Clock::time_point quiet_until_;
  bool calling_ = false;
  bool profile_changed_ = false;
  /// Whether the profile was ever sent. The NRF may have stored it even if no answer came.
  bool maybe_known_ = false;
  bool leaving_ = false;
  bool withdrawn_ = false;
  std::atomic<bool> registered_{false};
};

}  // namespace sidf::server

#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "http/http2_client.hpp"

namespace sidf {

/// Keeps a profile registered at the NRF, one request at a time. No failure here touches the listeners.
class NrfRegistration {
 public:
  NrfRegistration(EventLoop& loop, const Origin& nrf, std::function<SharedTls()> tls, const std::string& instance_id);

  /// Registers the profile, or replaces the one that is registered.
  void publish(std::string profile);
  void withdraw();
  bool withdrawn() const { return withdrawn_; }

  /// May be called from any thread.
  bool registered() const { return registered_; }

 private:
  /// A status of 0 means that no answer came, and `text` is then the reason.
  using Answered = void (NrfRegistration::*)(int status, std::string_view text);

  void step();
  void call(const char* method, const char* content_type, std::string body, Answered answered);
  void on_registered(int status, std::string_view text);
  void on_heartbeat(int status, std::string_view text);
  void on_deregistered(int status, std::string_view text);
  void keep_alive(std::string_view profile);
  void retry_later(int status, std::string_view text);

  Http2Client client_;
  Timer timer_;
  std::string path_;
  std::string profile_;
  Duration heartbeat_interval_ = std::chrono::seconds(10);
  Duration retry_delay_{};
  bool calling_ = false;
  bool profile_changed_ = false;
  bool maybe_known_ = false;
  bool leaving_ = false;
  bool withdrawn_ = false;
  std::atomic<bool> registered_{false};
};

}  // namespace sidf

#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "server/daemon/live_config.hpp"
#include "server/daemon/signals.hpp"
#include "server/gateway/proxy.hpp"
#include "server/http/http1_server.hpp"
#include "server/net/listener.hpp"
#include "server/nrf/registration.hpp"
#include "server/sbi/router.hpp"
#include "server/worker/worker.hpp"

namespace sidf::server {

/// The running service. The thread that calls run accepts connections, takes signals and talks to the NRF.
class Daemon {
 public:
  /// Checks everything and binds the listeners. `config` was loaded from `file`, and from the rest of `files`. Throws
  /// SetupError.
  Daemon(const std::filesystem::path& file, const Config& config, const FileDigests& files);
  ~Daemon();

  /// Serves until it has drained. False if requests were still stuck then, in an HSM say, and destroying
  /// the service could hang.
  [[nodiscard]] bool run();

 private:
  void open_listeners(const Config& config);
  void accept(FileDescriptor socket, ListenerKind kind);

  Worker& next_worker();
  void distribute_snapshot();
  void on_reload(LiveConfig::Event event);
  void review();
  void tell_nrf();
  void on_signal(int signal);
  Duration longest_drain() const;
  void stop_accepting();
  void await_drained(Clock::time_point deadline, bool forced);
  std::optional<Problem> unreadiness() const;
  std::string metrics() const;

  EventLoop loop_;
  /// New at each start, unlike an instance id that is configured.
  std::string process_id_;
  LiveConfig live_;
  Duration drain_delay_;
  MemoryBudget budget_;
  Http2Listener sbi_;
  std::unique_ptr<Gateway> gateway_;
  std::atomic<bool> draining_{false};
  Router sbi_router_;
  Router ops_router_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::unique_ptr<AuditTrail> audit_;  // after the workers, since its thread posts to them
  std::atomic<std::size_t> turn_{0};
  std::optional<NrfRegistration> nrf_;
  Origin advertised_;
  std::optional<Http1Server> ops_;
  std::optional<Listener> sbi_socket_;
  std::optional<Listener> gateway_socket_;
  std::optional<Listener> ops_socket_;
  std::optional<SignalWatch> signals_;
  Timer drain_timer_{loop_};
  Timer review_timer_{loop_};
  /// What the log and the NRF were last told. The reason is empty while ready.
  std::string_view told_reason_;
  std::vector<std::string> told_expiries_;
  bool accepting_ = true;
  bool drained_ = false;
};

}  // namespace sidf::server

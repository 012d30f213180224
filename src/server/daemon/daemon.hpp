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

/// The running service: it puts the listeners, the workers, the audit trail and the NRF registration together. The
/// thread that calls run accepts connections, takes signals and talks to the NRF. Requests run on the workers.
class Daemon {
 public:
  /// Checks the configuration and binds the listeners. `file` is where `config` was loaded from, and `files` are all
  /// the files that this read. Throws SetupError.
  Daemon(const std::filesystem::path& file, const Config& config, const FileDigests& files);
  ~Daemon();

  /// Serves until a signal stops the service and its requests have ended. Returns false if some were still stuck then,
  /// in an HSM for instance; destroying the object could then hang. Throws SetupError if the workers cannot start.
  [[nodiscard]] bool run();

 private:
  void open_listeners(const Config& config);
  void accept(FileDescriptor socket, ListenerKind kind);

  /// Returns each of the workers in turn. Any thread may call this.
  Worker& next_worker();
  void distribute_snapshot();
  void on_reload(LiveConfig::Event event);
  /// Runs five times a second, and tells the log and the NRF when readiness changes or a certificate nears its end.
  /// It also logs what the crypto library has to report.
  void review();
  void tell_nrf();
  void on_signal(int signal);
  /// How long the requests that were accepted before a stop may take to end.
  Duration longest_drain() const;
  void stop_accepting();
  /// Stops the loop once all connections have ended. At `deadline` it closes those that are left, and goes on with
  /// `forced` for one more second.
  void await_drained(Clock::time_point deadline, bool forced);
  std::optional<Problem> unreadiness() const;
  std::string metrics() const;

  EventLoop loop_;
  /// A UUID that is new at each start, unlike a configured `instance_id`. The audit trail numbers its lines under it.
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
  /// Why the service is not ready, as the log and the NRF were last told. It is empty while the service is ready.
  std::string_view told_reason_;
  /// The warnings about certificates that the log already has.
  std::vector<std::string> told_expiries_;
  bool accepting_ = true;
  bool drained_ = false;
};

}  // namespace sidf::server

#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "http/http1_server.hpp"
#include "net/listener.hpp"
#include "net/thread_pool.hpp"
#include "nrf/registration.hpp"
#include "service/live_config.hpp"
#include "service/process.hpp"
#include "service/worker.hpp"

namespace sidf {

/// The running service. The thread that calls run accepts connections, takes signals and talks to the NRF.
class Daemon {
 public:
  /// Checks everything and binds the listeners. `config` was loaded from `file`. Throws SetupError.
  Daemon(const std::filesystem::path& file, const Config& config);
  ~Daemon();

  /// Serves until it has drained. False if requests were still stuck then, in an HSM say, and destroying
  /// the service could hang.
  [[nodiscard]] bool run();

 private:
  enum class Port : std::uint8_t { sbi, gateway };

  void open_listeners(const Config& config);
  void accept(FileDescriptor socket, Port port);

  Worker& next_worker();
  void distribute_snapshot();
  void reload();
  void on_signal(int signal);
  void stop_accepting();
  void await_drained(Clock::time_point deadline, bool forced);
  std::optional<api::Problem> why_not_ready() const;
  std::string metrics() const;

  EventLoop loop_;
  LiveConfig live_;
  Duration drain_delay_;
  MemoryBudget budget_;
  Http2Listener sbi_;
  std::unique_ptr<Gateway> gateway_;
  std::atomic<bool> ready_{true};
  api::Router sbi_router_;
  api::Router ops_router_;
  ThreadPool reload_thread_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::unique_ptr<AuditTrail> audit_;  // after the workers, since its thread posts to them
  std::atomic<std::size_t> turn_{0};
  std::optional<NrfRegistration> nrf_;
  Origin advertised_;
  std::optional<Http1Server> ops_;
  std::optional<Listener> sbi_socket_;
  std::optional<Listener> gateway_socket_;
  std::optional<Listener> ops_socket_;
  SignalWatch signals_;
  Timer drain_timer_;
  bool accepting_ = true;
  bool drained_ = false;
};

}  // namespace sidf

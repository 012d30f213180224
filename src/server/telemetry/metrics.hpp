#pragma once

#include <ctime>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/telemetry/counters.hpp"

namespace sidf::server {

/// What the daemon knows at the time of a scrape.
struct MetricSources {
  struct Expiry {
    /// The setting that names the certificate's file, such as `sbi.tls.cert`.
    std::string use;
    /// Which of that setting's certificates it is, from 1.
    std::size_t position;
    std::time_t time;
  };

  bool ready = false;
  std::vector<const WorkerCounters*> workers;
  /// The scheme and id of each configured key.
  std::vector<OutcomeLabels> keys;
  std::string_view backend;
  /// The limit of one worker's queue.
  std::size_t queue_limit = 0;
  /// The name of each listener, and its number of open connections.
  std::vector<std::pair<std::string, std::size_t>> connections;
  std::vector<Expiry> certificates;
  /// The name of each HSM, and whether it answers.
  std::vector<std::pair<std::string, bool>> hsms;
  std::uint64_t reloads_done = 0;
  std::uint64_t reloads_failed = 0;
  bool last_reload_failed = false;
  /// Each of these three is unset if its section is not configured, and its metrics are then left out.
  std::optional<bool> upstream_up;
  std::optional<bool> nrf_registered;
  std::optional<bool> audit_writable;
  std::uint64_t audit_lines = 0;
};

/// Sums the workers' counters into Prometheus's text format.
std::string render_metrics(const MetricSources& sources);

}  // namespace sidf::server

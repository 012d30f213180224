#pragma once

#include <ctime>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/telemetry/counters.hpp"

namespace sidf::server {

struct MetricSources {
  struct Expiry {
    std::string use;
    std::size_t position;
    std::time_t time;
  };

  bool ready = false;
  std::vector<const WorkerCounters*> workers;
  /// The scheme and id of each configured key.
  std::vector<OutcomeLabels> keys;
  std::string_view backend;
  std::size_t queue_limit = 0;
  /// By listener.
  std::vector<std::pair<std::string, std::size_t>> connections;
  std::vector<Expiry> certificates;
  /// By name, whether each answers.
  std::vector<std::pair<std::string, bool>> hsms;
  std::uint64_t reloads_done = 0;
  std::uint64_t reloads_failed = 0;
  bool last_reload_failed = false;
  /// Each is unset if its section is not configured.
  std::optional<bool> upstream_up;
  std::optional<bool> nrf_registered;
  std::optional<bool> audit_writable;
  std::uint64_t audit_lines = 0;
};

/// Sums the workers' counters into Prometheus's text format.
std::string render_metrics(const MetricSources& sources);

}  // namespace sidf::server

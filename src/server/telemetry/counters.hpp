#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <optional>

#include "server/telemetry/outcome_labels.hpp"

// What a worker counts. Only the worker's own thread writes, so counting needs no atomic addition. Any thread may read.
namespace sidf::server {

class Counter {
 public:
  void add(std::uint64_t amount = 1) { set(value() + amount); }
  void set(std::uint64_t value) { value_.store(value, std::memory_order_relaxed); }
  std::uint64_t value() const { return value_.load(std::memory_order_relaxed); }

 private:
  std::atomic<std::uint64_t> value_{0};
};

template <const auto& Bounds>
struct Histogram {
  static constexpr const auto& bounds = Bounds;
  std::array<Counter, Bounds.size() + 1> buckets;
  Counter sum;

  void observe(std::uint64_t value) {
    buckets[static_cast<std::size_t>(std::lower_bound(Bounds.begin(), Bounds.end(), value) - Bounds.begin())].add();
    sum.add(value);
  }
};

inline constexpr std::array<std::uint64_t, 15> latency_bounds_us = {
    50, 100, 250, 500, 1000, 2500, 5000, 10000, 25000, 50000, 100000, 250000, 500000, 1000000, 5000000};
inline constexpr std::array<std::uint64_t, 7> batch_bounds = {1, 2, 4, 8, 16, 32, 64};

/// Counts SUCIs by protection scheme, key id and result.
class OutcomeCounters {
 public:
  OutcomeCounters() = default;
  OutcomeCounters(const OutcomeCounters&) = delete;
  OutcomeCounters& operator=(const OutcomeCounters&) = delete;
  ~OutcomeCounters() {
    for (auto& table : tables_) delete table.load();
  }

  void add(const OutcomeLabels& labels) {
    auto& slot = tables_[index_of(labels.scheme)];
    Table* table = slot.load(std::memory_order_relaxed);
    if (table == nullptr) slot.store(table = new Table(), std::memory_order_release);
    (*table)[index_of(labels.key_id)][index_of(labels.cause)].add();
  }

  /// Calls `visit(labels, count)` for each count above zero.
  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t scheme = 0; scheme < tables_.size(); ++scheme) {
      const Table* table = tables_[scheme].load(std::memory_order_acquire);
      for (std::size_t key = 0; table != nullptr && key < table->size(); ++key) {
        for (std::size_t cause = 0; cause < (*table)[key].size(); ++cause) {
          const std::uint64_t count = (*table)[key][cause].value();
          if (count != 0)
            visit(OutcomeLabels{label_at<std::uint8_t>(scheme), label_at<std::uint16_t>(key), label_at<Cause>(cause)},
                  count);
        }
      }
    }
  }

 private:
  // Index 0 stands for a label that is absent, and index n + 1 for the value n.
  template <typename T>
  static std::size_t index_of(std::optional<T> label) {
    return label ? static_cast<std::size_t>(*label) + 1 : 0;
  }
  template <typename T>
  static std::optional<T> label_at(std::size_t index) {
    return index == 0 ? std::nullopt : std::optional(static_cast<T>(index - 1));
  }

  /// The counts of one scheme, by key id and then by cause.
  using Table = std::array<std::array<Counter, 8>, OutcomeLabels::any_key_id + 2>;
  /// By scheme. A table is large, so it is made when its scheme is first counted.
  std::array<std::atomic<Table*>, 17> tables_{};
};

/// Counts responses by HTTP status.
class StatusCounters {
 public:
  static constexpr int lowest = 200;
  static constexpr int highest = 599;

  void add(int status) { counts_[static_cast<std::size_t>(std::clamp(status, lowest, highest) - lowest)].add(); }
  std::uint64_t value(int status) const { return counts_[static_cast<std::size_t>(status - lowest)].value(); }

 private:
  std::array<Counter, highest - lowest + 1> counts_;
};

struct WorkerCounters {
  OutcomeCounters outcomes;
  Histogram<latency_bounds_us> latency;
  Histogram<batch_bounds> batch_size;
  Counter queue_depth;
  StatusCounters sbi_responses;
  StatusCounters gateway_responses;
  Counter upstream_answers;
  Counter upstream_failures;
};

}  // namespace sidf::server

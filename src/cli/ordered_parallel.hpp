#pragma once

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "base/cpus.hpp"

namespace sidf::cli {

/// Works through a stream of chunks on all CPUs, and emits them in the order in which they were fetched. Each thread
/// reuses one Chunk, so memory stays constant.
///
/// `fetch(chunk)` fills a chunk, and gives false at the end. `process(chunk)` runs on several threads at once, whereas
/// `fetch` and `emit(chunk)` each run on one at a time. If any of them throws, all chunks before that one are still
/// emitted, none after it is, and the exception is rethrown.
template <typename Chunk, typename Fetch, typename Process, typename Emit>
void run_in_order(const Fetch& fetch, const Process& process, const Emit& emit) {
  static const std::size_t most_threads = usable_cpus();
  std::mutex fetch_mutex;  // guards the next three
  std::uint64_t fetched = 0;
  bool ended = false;
  std::vector<std::jthread> helpers;
  std::mutex emit_mutex;  // guards the next two
  std::uint64_t emitted = 0;
  std::exception_ptr failure;
  std::condition_variable turn_changed;
  std::function<void()> work;

  const auto failure_of = [](const auto& step) {
    try {
      step();
      return std::exception_ptr();
    } catch (...) {
      return std::current_exception();
    }
  };
  const auto work_on_next = [&](Chunk& chunk) {
    std::unique_lock fetching(fetch_mutex);
    if (ended) return false;
    ended = true;  // in case `fetch` throws
    std::exception_ptr own_failure = failure_of([&] {
      ended = !fetch(chunk);
      // Each chunk starts one more thread, so a folder of small files does not start one for each CPU and file.
      if (!ended && helpers.size() + 1 < most_threads) helpers.emplace_back(work);
    });
    if (ended && !own_failure) return false;
    const std::uint64_t ticket = fetched++;
    fetching.unlock();

    if (!own_failure) own_failure = failure_of([&] { process(chunk); });

    std::unique_lock emitting(emit_mutex);
    turn_changed.wait(emitting, [&] { return emitted == ticket; });
    if (!failure) failure = own_failure ? own_failure : failure_of([&] { emit(chunk); });
    ++emitted;
    turn_changed.notify_all();
    return !failure;
  };
  work = [&] {
    for (Chunk chunk{}; work_on_next(chunk);) {
    }
    const std::lock_guard fetching(fetch_mutex);
    ended = true;
  };
  work();
  helpers.clear();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace sidf::cli

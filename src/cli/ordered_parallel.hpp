#pragma once

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "base/cpus.hpp"

namespace sidf::cli {

/// Works through chunks on all CPUs and emits them in order, with one Chunk for each thread, so memory stays
/// constant. `fetch(chunk)`, false at the end, and `emit(chunk)` each run one at a time. The first exception
/// stops the work and is rethrown.
template <typename Chunk, typename Fetch, typename Process, typename Emit>
void run_in_order(const Fetch& fetch, const Process& process, const Emit& emit) {
  std::mutex fetch_mutex;
  std::mutex emit_mutex;
  std::condition_variable turn_changed;
  std::uint64_t fetched = 0;
  std::uint64_t emitted = 0;
  std::exception_ptr failure;

  const auto work_on_next = [&](Chunk& chunk) {
    std::unique_lock fetching(fetch_mutex);
    if (!fetch(chunk)) return false;
    const std::uint64_t ticket = fetched++;
    fetching.unlock();
    process(chunk);
    std::unique_lock emitting(emit_mutex);
    turn_changed.wait(emitting, [&] { return emitted == ticket || failure; });
    if (failure) return false;
    emit(chunk);
    ++emitted;
    turn_changed.notify_all();
    return true;
  };
  {
    std::vector<std::jthread> threads(usable_cpus());
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        try {
          Chunk chunk;
          while (work_on_next(chunk)) {
          }
        } catch (...) {
          const std::lock_guard lock(emit_mutex);
          if (!failure) failure = std::current_exception();
          turn_changed.notify_all();
        }
      });
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace sidf::cli

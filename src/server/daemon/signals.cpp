#include "server/daemon/signals.hpp"

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <thread>
#include <utility>

#include "base/forced_exit.hpp"

namespace sidf::server {
namespace {

constexpr Clock::time_point never = Clock::time_point::max();

// The mutex guards the three variables after it. None has a destructor, so the signals' thread may use them while the
// process exits.
std::mutex signal_mutex;
const SignalWatch* signal_watch = nullptr;
bool hangup_kept = false;
Clock::time_point exit_time = never;

[[noreturn]] void serve_signals(const sigset_t& signals) {
  constexpr timespec between_looks_at_the_clock{0, 50'000'000};
  bool stopping = false;
  while (true) {
    const int signal = sigtimedwait(&signals, nullptr, stopping ? &between_looks_at_the_clock : nullptr);
    const std::lock_guard lock(signal_mutex);
    const bool stop = signal == SIGTERM || signal == SIGINT;
    if (stop && !std::exchange(stopping, true)) {
      if (signal_watch == nullptr) std::_Exit(EXIT_SUCCESS);  // nothing is served yet, so there is nothing to drain
      exit_time = Clock::now() + signal_watch->longest_stop();
    }
    if (stopping && Clock::now() >= exit_time) exit_by_force(EXIT_SUCCESS);
    if (signal_watch == nullptr) {
      hangup_kept = hangup_kept || signal == SIGHUP;
    } else if (signal > 0) {
      signal_watch->deliver(signal);
    }
  }
}

}  // namespace

void take_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  struct sigaction ignore {};
  ignore.sa_handler = SIG_IGN;
  for (const int signal : {SIGPIPE, SIGXFSZ}) sigaction(signal, &ignore, nullptr);
  std::thread(serve_signals, signals).detach();
}

void exit_within(Duration limit) {
  const std::lock_guard lock(signal_mutex);
  exit_time = std::min(exit_time, Clock::now() + limit);
}

SignalWatch::SignalWatch(EventLoop& loop, Duration longest_stop, std::function<void(int)> on_signal)
    : loop_(loop), longest_stop_(longest_stop), on_signal_(std::move(on_signal)) {
  const std::lock_guard lock(signal_mutex);
  signal_watch = this;
  if (std::exchange(hangup_kept, false)) deliver(SIGHUP);
}

SignalWatch::~SignalWatch() {
  const std::lock_guard lock(signal_mutex);
  signal_watch = nullptr;
}

void SignalWatch::deliver(int signal) const {
  loop_.post([on_signal = on_signal_, signal] { on_signal(signal); });
}

}  // namespace sidf::server

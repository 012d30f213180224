#include "server/net/event_loop.hpp"

#include <algorithm>
#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>
#include <cstdlib>
#include <list>
#include <map>
#include <system_error>
#include <thread>
#include <vector>

#include "base/log.hpp"
#include "base/text.hpp"

namespace sidf::server {

void exit_on_internal_error(std::string_view what) {
  log::error(concat("exiting after an internal error: ", what));
  // The log is written by a thread of its own. No destructor may run, since the other threads are still at work.
  std::this_thread::sleep_for(std::chrono::milliseconds(200));
  std::_Exit(EXIT_FAILURE);
}

struct EventLoop::State {
  asio::io_context context{1};  // The hint says that one thread runs it.
  asio::executor_work_guard<asio::io_context::executor_type> keep_running{context.get_executor()};
};

EventLoop::EventLoop() : state_(std::make_unique<State>()) {}

EventLoop::~EventLoop() = default;

void EventLoop::run() {
  try {
    state_->context.run();
  } catch (const std::exception& error) {
    exit_on_internal_error(error.what());
  }
}

void EventLoop::stop() { state_->context.stop(); }

void EventLoop::post(Task task) { asio::post(state_->context, std::move(task)); }

// Asio may have queued a handler before it is cancelled, so each handler shares a state that says whether
// it is still wanted.

struct Timer::State {
  explicit State(asio::io_context& context) : timer(context) {}

  asio::steady_timer timer;
  std::uint64_t round = 0;
};

Timer::Timer(EventLoop& loop) : state_(std::make_shared<State>(loop.state().context)) {}

// NOLINTNEXTLINE(bugprone-exception-escape): Asio's cancel cannot fail for a timer
Timer::~Timer() { cancel(); }

void Timer::start(Duration delay, Task task) {
  state_->timer.expires_after(delay);
  state_->timer.async_wait([state = state_, round = ++state_->round, task = std::move(task)](const std::error_code&) {
    if (state->round == round) task();
  });
}

void Timer::cancel() {
  ++state_->round;
  state_->timer.cancel();
}

struct Watch::State {
  using Descriptor = asio::posix::basic_stream_descriptor<asio::io_context::executor_type>;

  State(asio::io_context& context, int fd) : descriptor(context.get_executor(), fd) {}

  static void wait(const std::shared_ptr<State>& state, Descriptor::wait_type event, Task task) {
    state->descriptor.async_wait(event, [state, task = std::move(task)](const std::error_code&) {
      if (state->descriptor.is_open()) task();
    });
  }

  Descriptor descriptor;
};

Watch::Watch(EventLoop& loop, FileDescriptor descriptor)
    : fd_(descriptor.get()), state_(std::make_shared<State>(loop.state().context, fd_)) {
  descriptor.release();
}

Watch::~Watch() {
  std::error_code ignored;
  static_cast<void>(state_->descriptor.close(ignored));
}

void Watch::when_readable(Task task) { State::wait(state_, State::Descriptor::wait_read, std::move(task)); }

void Watch::when_writable(Task task) { State::wait(state_, State::Descriptor::wait_write, std::move(task)); }

void Watch::soon(Task task) {
  asio::post(state_->descriptor.get_executor(), [state = state_, task = std::move(task)] {
    if (state->descriptor.is_open()) task();
  });
}

struct Connector::State : std::enable_shared_from_this<State> {
  using Tcp = asio::ip::tcp;

  State(EventLoop& loop, Done callback) : resolver(loop.state().context), timer(loop), done(std::move(callback)) {}

  void try_next_address() {
    constexpr Duration head_start = std::chrono::milliseconds(250);
    // This is enough time for three SYNs. The kernel would go on for minutes, at ever longer intervals.
    constexpr Duration last_wait = std::chrono::seconds(4);
    const Tcp::endpoint& address = addresses[started++];
    const auto attempt = attempts.emplace(attempts.end(), resolver.get_executor());
    attempt->async_connect(address, [self = shared_from_this(), attempt, address](const std::error_code& error) {
      if (self->done) self->on_attempt_ended(attempt, address, error);
    });
    if (started < addresses.size()) return timer.start(head_start, [this] { try_next_address(); });
    timer.start(last_wait, [this] { finish(FileDescriptor(), "connecting timed out"); });
  }

  void on_attempt_ended(std::list<Tcp::socket>::iterator attempt, const Tcp::endpoint& address, std::error_code error) {
    FileDescriptor connected(error ? -1 : attempt->release(error));
    attempts.erase(attempt);
    if (error && started < addresses.size()) return try_next_address();
    if (!error || attempts.empty()) finish(std::move(connected), error.message(), address.address().to_string());
  }

  void finish(FileDescriptor connected, std::string_view failure, std::string address = {}) {
    if (const Done callback = give_up()) callback(std::move(connected), failure, std::move(address));
  }

  Done give_up() {
    resolver.cancel();
    timer.cancel();
    attempts.clear();
    return std::exchange(done, nullptr);
  }

  Tcp::resolver resolver;
  Timer timer;
  std::vector<Tcp::endpoint> addresses;
  std::size_t started = 0;
  std::list<Tcp::socket> attempts;
  Done done;
};

Connector::Connector(EventLoop& loop, const HostPort& server, std::vector<std::string> tried_last, Done done)
    : state_(std::make_shared<State>(loop, std::move(done))) {
  using Resolver = State::Tcp::resolver;
  auto on_resolved = [state = state_, last = std::move(tried_last)](const std::error_code& error,
                                                                    const Resolver::results_type& found) {
    if (error || !state->done) return state->finish(FileDescriptor(), error.message());
    const auto rank = [&last](const State::Tcp::endpoint& address) {
      const auto place = std::find(last.begin(), last.end(), address.address().to_string());
      return place == last.end() ? -1 : place - last.begin();
    };
    std::multimap<std::ptrdiff_t, State::Tcp::endpoint> ranked;
    for (const auto& entry : found) ranked.emplace(rank(entry.endpoint()), entry.endpoint());
    for (const auto& entry : ranked) state->addresses.push_back(entry.second);
    state->try_next_address();
  };
  try {
    state_->resolver.async_resolve(server.host, std::to_string(server.port), Resolver::numeric_service,
                                   std::move(on_resolved));
  } catch (const std::system_error& error) {
    // Asio resolves names on a thread of its own, which it starts on first use. The next Connector will try that again.
    loop.post([state = state_, reason = "the resolver cannot start: " + error.code().message()] {
      state->finish(FileDescriptor(), reason);
    });
  }
}

// NOLINTNEXTLINE(bugprone-exception-escape): as for a timer
Connector::~Connector() { state_->give_up(); }

}  // namespace sidf::server

#include "net/event_loop.hpp"

#include <asio/connect.hpp>
#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>

#include "base/text.hpp"
#include "telemetry/log.hpp"

namespace sidf {

struct EventLoop::State {
  explicit State(int threads) : context(threads) {}

  asio::io_context context;
  asio::executor_work_guard<asio::io_context::executor_type> keep_running{context.get_executor()};
};

EventLoop::EventLoop(int threads) : state_(std::make_unique<State>(threads)) {}

EventLoop::~EventLoop() = default;

void EventLoop::run() {
  static log::Throttle failures;
  while (!state_->context.stopped()) {
    try {
      state_->context.run();
    } catch (const std::exception& error) {
      failures.write(log::Level::error, [&] { return concat("internal error: ", error.what()); });
    }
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
  state_->descriptor.close(ignored);
}

void Watch::when_readable(Task task) { State::wait(state_, State::Descriptor::wait_read, std::move(task)); }

void Watch::when_writable(Task task) { State::wait(state_, State::Descriptor::wait_write, std::move(task)); }

void Watch::soon(Task task) {
  asio::post(state_->descriptor.get_executor(), [state = state_, task = std::move(task)] {
    if (state->descriptor.is_open()) task();
  });
}

struct Connector::State {
  State(asio::io_context& context, Done callback) : resolver(context), socket(context), done(std::move(callback)) {}

  void finish(std::error_code error) {
    if (!done) return;
    FileDescriptor connected(error ? -1 : socket.release(error));
    std::exchange(done, nullptr)(std::move(connected), error.message());
  }

  asio::ip::tcp::resolver resolver;
  asio::ip::tcp::socket socket;
  Done done;
};

Connector::Connector(EventLoop& loop, const HostPort& server, Done done)
    : state_(std::make_shared<State>(loop.state().context, std::move(done))) {
  using asio::ip::tcp;
  state_->resolver.async_resolve(
      server.host, std::to_string(server.port), tcp::resolver::numeric_service,
      [state = state_](const std::error_code& error, const tcp::resolver::results_type& endpoints) {
        if (error || !state->done) return state->finish(error);
        asio::async_connect(state->socket, endpoints,
                            [state](const std::error_code& failure, const tcp::endpoint&) { state->finish(failure); });
      });
}

Connector::~Connector() {
  state_->done = nullptr;
  state_->resolver.cancel();
  std::error_code ignored;
  state_->socket.close(ignored);
}

}  // namespace sidf

#pragma once

#include <atomic>
#include <thread>

#include "support/server.hpp"

namespace sidf::test {

/// Keeps requests in flight on one connection, from a thread, and checks every answer until it is destroyed.
class SteadyLoad {
 public:
  SteadyLoad(std::uint16_t port, std::vector<Case> cases)
      : cases_(std::move(cases)), client_(port), thread_([this](const std::stop_token& stop) { run(stop); }) {}

  /// Waits until a good many more have been answered.
  [[nodiscard]] bool advances() const {
    return eventually([this, target = answered_ + 200] { return answered_ >= target; });
  }

 private:
  void run(const std::stop_token& stop) {
    for (std::size_t next = 0; !stop.stop_requested() && client_.open() && !testing::Test::HasFailure();
         client_.step(1ms)) {
      while (client_.in_flight() < 32) {
        const Case& row = cases_[next++ % cases_.size()];
        client_.submit(deconceal_request(row.suci), [this, &row](const Http2Message& answer) {
          expect_answer(row, answer);
          ++answered_;
        });
      }
    }
    client_.finish();
  }

  std::vector<Case> cases_;
  Http2Client client_;
  std::atomic<std::size_t> answered_{0};
  std::jthread thread_;
};

}  // namespace sidf::test

#pragma once

#include <condition_variable>
#include <functional>
#include <memory>

#include "keyring/hsm/session.hpp"

namespace sidf::keyring::hsm {

/// The sessions with one HSM, as many as are needed at once and as it allows. Hold the module's use() for every call,
/// and for as long as a loan lasts.
class SessionPool {
 public:
  /// Gives null if the HSM has no session to spare.
  using Open = std::function<std::unique_ptr<Session>()>;

  struct GiveBack {
    void operator()(Session* session) const { pool->take_back(std::unique_ptr<Session>(session), era); }

    SessionPool* pool;
    std::uint64_t era;
  };
  using Loan = std::unique_ptr<Session, GiveBack>;

  explicit SessionPool(Open open) : open_(std::move(open)) {}

  /// Waits while all are lent and the HSM allows no more. Throws HsmUnavailable.
  Loan borrow();

  /// Those that are lent close when they come back.
  void close_all();

 private:
  Loan lend(std::unique_ptr<Session> session);
  void take_back(std::unique_ptr<Session> session, std::uint64_t era);

  Open open_;
  std::mutex queue_;  ///< Held by whoever is next, so that a thread that gives a session back cannot jump the queue.
  std::mutex mutex_;
  std::condition_variable returned_;
  std::vector<std::unique_ptr<Session>> idle_;
  std::size_t lent_ = 0;
  std::uint64_t era_ = 0;
  /// How many the HSM allowed when it last refused one. Others share its limit, so it is asked again later.
  std::size_t allowed_ = 0;
  Clock::time_point ask_again_;
};

}  // namespace sidf::keyring::hsm

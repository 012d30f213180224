#pragma once

#include <condition_variable>
#include <functional>
#include <memory>

#include "keyring/hsm/session.hpp"

namespace sidf::keyring::hsm {

/// The sessions with one HSM. The pool grows to as many as are needed at once, if the HSM allows that many. Hold the
/// module's use() for every call, and for as long as a loan lasts.
class SessionPool {
 public:
  /// Opens a session, or returns null if the HSM has none to spare.
  using Open = std::function<std::unique_ptr<Session>()>;

  struct GiveBack {
    void operator()(Session* session) const { pool->take_back(std::unique_ptr<Session>(session), era); }

    SessionPool* pool;
    std::uint64_t era;
  };
  using Loan = std::unique_ptr<Session, GiveBack>;

  explicit SessionPool(Open open) : open_(std::move(open)) {}

  /// Waits while all sessions are lent and the HSM allows no more. Throws HsmUnavailable.
  Loan borrow();

  /// Closes the idle sessions now, and those that are lent when they come back.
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
  /// Counts the calls of close_all. A session that was lent in an earlier era is closed when it comes back.
  std::uint64_t era_ = 0;
  /// How many sessions were open when the HSM last refused one. Other processes share its limit, so the pool asks for
  /// more again at `ask_again_`.
  std::size_t allowed_ = 0;
  Clock::time_point ask_again_;
};

}  // namespace sidf::keyring::hsm

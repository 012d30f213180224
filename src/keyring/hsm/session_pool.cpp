#include "keyring/hsm/session_pool.hpp"

#include "base/errors.hpp"

namespace sidf::keyring::hsm {

SessionPool::Loan SessionPool::borrow() {
  const std::lock_guard next_in_line(queue_);
  std::unique_lock lock(mutex_);
  while (true) {
    std::erase_if(idle_, [](const auto& session) { return session->gone(); });
    if (!idle_.empty()) {
      Loan loan = lend(std::move(idle_.back()));
      idle_.pop_back();
      return loan;
    }
    if (lent_ >= allowed_ && Clock::now() < ask_again_) {
      returned_.wait(lock);
      continue;
    }
    const std::size_t held = lent_;
    lock.unlock();
    std::unique_ptr<Session> session = open_();
    lock.lock();
    if (session) return lend(std::move(session));
    if (held == 0) throw HsmUnavailable("the HSM has no session to spare");
    allowed_ = held;
    ask_again_ = Clock::now() + std::chrono::seconds(10);
  }
}

SessionPool::Loan SessionPool::lend(std::unique_ptr<Session> session) {
  ++lent_;
  return {session.release(), {this, era_}};
}

void SessionPool::take_back(std::unique_ptr<Session> session, std::uint64_t era) {
  const std::lock_guard lock(mutex_);
  if (era == era_) idle_.push_back(std::move(session));
  session.reset();
  --lent_;
  returned_.notify_one();
}

void SessionPool::close_all() {
  const std::lock_guard lock(mutex_);
  ++era_;
  idle_.clear();
}

}  // namespace sidf::keyring::hsm

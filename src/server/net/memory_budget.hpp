#pragma once

#include <atomic>
#include <cstddef>

namespace sidf::server {

/// The memory that all peers together may make the process hold.
class MemoryBudget {
 public:
  explicit MemoryBudget(std::size_t limit) : limit_(limit) {}

  bool in_demand() const { return lent_.load(std::memory_order_relaxed) > limit_ / 8; }

 private:
  friend class MemoryAccount;

  std::size_t limit_;
  std::atomic<std::size_t> lent_{0};
};

/// One connection's share, for one thread. A small allowance is its own, so that a modest caller is served
/// however much the others hold; the rest it borrows from the budget.
class MemoryAccount {
 public:
  /// Without a budget nothing is refused.
  explicit MemoryAccount(MemoryBudget* budget) : budget_(budget) {}
  MemoryAccount(const MemoryAccount&) = delete;
  MemoryAccount& operator=(const MemoryAccount&) = delete;
  ~MemoryAccount() { release(used_); }

  /// For memory that can be refused.
  [[nodiscard]] bool try_charge(std::size_t size) {
    if (used_ + size > allowance_ && !may_borrow(size)) return false;
    charge(size);
    return true;
  }

  /// For memory that is already spent, such as that of a refusal.
  void charge(std::size_t size) {
    used_ += size;
    if (used_ > allowance_ + borrowed_) settle();
  }

  void release(std::size_t size) {
    used_ -= size;
    if (borrowed_ != 0 && used_ + granule <= allowance_ + borrowed_) settle();
  }

  /// Adds what is in use now, a connection's fixed cost, to the allowance.
  void exempt_current_use();

  /// Whether try_charge would refuse to borrow more.
  bool exhausted() const { return !may_borrow(granule); }

  /// Whether so much was charged past the limits that the connection has to go.
  bool overdrawn() const;

 private:
  static constexpr std::size_t granule = 4096;

  bool may_borrow(std::size_t more) const;
  void settle();

  MemoryBudget* budget_;
  std::size_t allowance_ = 2 * granule;
  std::size_t used_ = 0;
  std::size_t borrowed_ = 0;
};

}  // namespace sidf::server

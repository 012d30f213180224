#pragma once

#include <atomic>
#include <cstddef>

namespace sidf::server {

/// The memory that all peers together may make the process hold.
class MemoryBudget {
 public:
  explicit MemoryBudget(std::size_t limit) : limit_(limit) {}

  /// Whether peers hold a good part of the budget, so that memory which is freed now would soon be needed again.
  bool in_demand() const { return lent_.load(std::memory_order_relaxed) > limit_ / 8; }

 private:
  friend class MemoryAccount;

  std::size_t limit_;
  std::atomic<std::size_t> lent_{0};
};

/// Counts the memory that one connection holds, on one thread. Each connection has a small allowance of its own, so a
/// modest caller is served however much the others hold. What it needs beyond that, it borrows from the budget.
class MemoryAccount {
 public:
  /// Without a budget nothing is refused.
  explicit MemoryAccount(MemoryBudget* budget) : budget_(budget) {}
  MemoryAccount(const MemoryAccount&) = delete;
  MemoryAccount& operator=(const MemoryAccount&) = delete;
  ~MemoryAccount() { release(used_); }

  /// Counts memory that is about to be allocated. Returns false, and counts nothing, if there is no room.
  [[nodiscard]] bool try_charge(std::size_t size) {
    if (used_ + size > allowance_ && !may_borrow(size)) return false;
    charge(size);
    return true;
  }

  /// Counts memory that cannot be refused, such as that of a refusal itself, even if there is no room.
  void charge(std::size_t size) {
    used_ += size;
    if (used_ > allowance_ + borrowed_) settle();
  }

  void release(std::size_t size) {
    used_ -= size;
    if (borrowed_ != 0 && used_ + granule <= allowance_ + borrowed_) settle();
  }

  /// Adds what is in use now to the allowance. Call it once a connection's fixed costs are charged.
  void exempt_current_use();

  /// Whether try_charge would refuse to borrow more.
  bool exhausted() const { return !may_borrow(granule); }

  /// Whether so much was charged past the limits that the connection has to go.
  bool overdrawn() const;

 private:
  /// Memory is borrowed in steps of this size, so that most charges do not touch the counter that all threads share.
  static constexpr std::size_t granule = 4096;

  bool may_borrow(std::size_t more) const;
  /// Borrows or gives back, so that the loan just covers what is used beyond the allowance.
  void settle();

  MemoryBudget* budget_;
  std::size_t allowance_ = 2 * granule;
  std::size_t used_ = 0;
  std::size_t borrowed_ = 0;
};

}  // namespace sidf::server

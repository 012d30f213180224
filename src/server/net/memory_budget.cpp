#include "server/net/memory_budget.hpp"

namespace sidf::server {
namespace {

constexpr std::size_t most_per_connection = std::size_t{18} << 20;
constexpr std::size_t tolerated_overdraft = std::size_t{4} << 20;

}  // namespace

void MemoryAccount::exempt_current_use() {
  allowance_ += used_;
  settle();
}

bool MemoryAccount::overdrawn() const {
  return budget_ != nullptr && borrowed_ != 0 &&
         (borrowed_ > most_per_connection + tolerated_overdraft ||
          budget_->lent_.load(std::memory_order_relaxed) > budget_->limit_ + tolerated_overdraft);
}

bool MemoryAccount::may_borrow(std::size_t more) const {
  return budget_ == nullptr || (borrowed_ + more <= most_per_connection &&
                                budget_->lent_.load(std::memory_order_relaxed) + more <= budget_->limit_);
}

void MemoryAccount::settle() {
  const std::size_t needed = used_ > allowance_ ? (used_ - allowance_ + granule - 1) / granule * granule : 0;
  if (budget_ != nullptr) budget_->lent_.fetch_add(needed - borrowed_, std::memory_order_relaxed);  // wraps to subtract
  borrowed_ = needed;
}

}  // namespace sidf::server

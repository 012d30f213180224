#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <memory>

namespace sidf {

/// Lets each thread reuse a library context without a lock. The contexts refer to a private key, so they
/// belong to the key and go with it; thread-local ones would keep a retired key alive.
template <typename Context>
class ContextPool {
 public:
  ContextPool() = default;
  ContextPool(const ContextPool&) = delete;
  ContextPool& operator=(const ContextPool&) = delete;
  ~ContextPool() {
    for (auto& slot : slots_) delete slot.load();
  }

  /// Calls `use` with a context that no other thread has, made from `source` if there is none.
  template <typename Source, typename Use>
  auto with(Source& source, const Use& use) {
    std::atomic<Context*>& slot = slots_[thread_number() % slots_.size()];
    std::unique_ptr<Context> context(slot.exchange(nullptr));
    if (!context) context = std::make_unique<Context>(source);
    const auto result = use(*context);
    delete slot.exchange(context.release());
    return result;
  }

 private:
  static std::size_t thread_number() {
    static std::atomic<std::size_t> threads{0};
    thread_local const std::size_t number = threads++;
    return number;
  }

  std::array<std::atomic<Context*>, 128> slots_{};
};

}  // namespace sidf

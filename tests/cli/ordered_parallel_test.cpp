#include "cli/ordered_parallel.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "support/process.hpp"

namespace sidf::test {
namespace {

TEST(RunInOrder, EmitsEveryChunkBeforeOneThatFails) {
  for (const std::string_view failing_step : {"fetch", "process"}) {
    int next = 0;
    std::atomic<bool> failed{false};
    std::vector<int> emitted;
    const auto fail_if = [&](std::string_view step, int chunk) {
      if (step != failing_step || chunk != 3) return;
      failed = true;
      throw std::out_of_range("chunk 3");
    };
    const auto fetch = [&](int& chunk) {
      fail_if("fetch", chunk = next++);
      return true;
    };
    const auto process = [&](int& chunk) {
      fail_if("process", chunk);
      // Where there is a second thread, chunk 2 is still at work when chunk 3 fails.
      if (chunk == 2 && usable_cpus() > 1) eventually([&] { return failed.load(); });
    };
    EXPECT_THROW(cli::run_in_order<int>(fetch, process, [&](int chunk) { emitted.push_back(chunk); }),
                 std::out_of_range);
    EXPECT_EQ(emitted, (std::vector{0, 1, 2})) << failing_step;
  }
}

}  // namespace
}  // namespace sidf::test

#include "keyring/hsm/call_threads.hpp"

#include <thread>

#include "support/server.hpp"

namespace sidf::test {
namespace {

using keyring::hsm::CallThreads;

TEST(CallThreads, ReplaceThoseThatHangUpToTheLimitAndTakeThemBack) {
  static CallThreads& threads = *new CallThreads({.at_once = 1, .threads = 2, .patience = 1s});
  const std::jthread watchdog([](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(20ms)) threads.give_up_hanging_jobs();
  });
  std::promise<int> release;
  const auto hang = [released = release.get_future().share()] { return released.get(); };
  const auto answer = [] { return 7; };

  EXPECT_EQ(threads.run(hang), std::nullopt);
  EXPECT_EQ(threads.run(answer), 7);
  EXPECT_FALSE(threads.all_taken());
  EXPECT_EQ(threads.activity(), CallThreads::Activity::hung);

  EXPECT_EQ(threads.run(hang), std::nullopt);
  EXPECT_TRUE(threads.all_taken());
  EXPECT_EQ(threads.run(answer), std::nullopt);

  release.set_value(0);
  EXPECT_TRUE(eventually([&] { return threads.run(answer) == 7; }));
  EXPECT_TRUE(eventually([&] { return threads.activity() == CallThreads::Activity::idle; }));
}

}  // namespace
}  // namespace sidf::test

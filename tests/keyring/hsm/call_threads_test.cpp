#include "keyring/hsm/call_threads.hpp"

#include "support/server.hpp"

namespace sidf::test {
namespace {

using namespace keyring;

TEST(CallThreads, ReplaceThoseThatHangUpToTheLimitAndTakeThemBack) {
  keyring::hsm::CallThreads& threads = keyring::hsm::CallThreads::create({.at_once = 1, .threads = 2, .patience = 1s});
  std::promise<int> release;
  const auto hang = [released = release.get_future().share()] { return released.get(); };
  const auto answer = [] { return 7; };

  EXPECT_EQ(threads.run(hang), std::nullopt);
  EXPECT_EQ(threads.run(answer), 7);
  EXPECT_FALSE(threads.all_taken());

  EXPECT_EQ(threads.run(hang), std::nullopt);
  EXPECT_TRUE(threads.all_taken());
  EXPECT_EQ(threads.run(answer), std::nullopt);

  release.set_value(0);
  EXPECT_TRUE(eventually([&] { return threads.run(answer) == 7; }));
}

}  // namespace
}  // namespace sidf::test

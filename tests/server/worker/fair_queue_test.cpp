#include "server/worker/fair_queue.hpp"

#include "support/samples.hpp"

namespace sidf::test {
namespace {

using namespace server;

struct PendingWork final : Work {
  explicit PendingWork(std::size_t count) : storage(count) { items = storage; }
  bool abandoned() const override { return given_up; }
  void on_done() override {}

  Share& pending(std::size_t count) { return share = {this, nullptr, count}; }

  std::vector<Deconcealment> storage;
  Share share;
  bool given_up = false;
};

TEST(FairQueue, AModestClientGetsInAndGoesNextBehindAGreedyOne) {
  FairQueue queue(200);
  FairQueue::Lane greedy;
  FairQueue::Lane modest;
  PendingWork flood(200);
  PendingWork more(1);
  PendingWork single(1);
  ASSERT_TRUE(queue.push(greedy, flood.pending(200)));
  EXPECT_FALSE(queue.push(greedy, more.pending(1)));
  ASSERT_TRUE(queue.push(modest, single.pending(1)));
  EXPECT_EQ(queue.take(64).works[63], &flood);
  const Slice second = queue.take(64);
  EXPECT_EQ(second.works[0], &single);
  EXPECT_EQ(second.size, 64) << "a slice is filled across clients";
}

TEST(FairQueue, NeverHoldsMoreThanFourTimesItsLimit) {
  FairQueue queue(5);
  std::vector<FairQueue::Lane> lanes(30);
  std::deque<PendingWork> works;
  for (FairQueue::Lane& lane : lanes) queue.push(lane, works.emplace_back(1).pending(1));
  EXPECT_EQ(queue.size(), 20);
}

TEST(FairQueue, SpendsNoKeyOnWhatIsSettledOrAbandoned) {
  FairQueue queue(10);
  FairQueue::Lane lane;
  PendingWork mixed(3);
  PendingWork cancelled(2);
  mixed.storage[0].supi = "imsi-001011";
  cancelled.given_up = true;
  ASSERT_TRUE(queue.push(lane, mixed.pending(2)) && queue.push(lane, cancelled.pending(2)));
  const Slice slice = queue.take(64);
  EXPECT_EQ(slice.size, 4);
  EXPECT_EQ(slice.wanted, 2);
  EXPECT_EQ(slice.items[0], &mixed.storage[1]);
}

}  // namespace
}  // namespace sidf::test

// The service sends a PING once a minute at most, which is too long for a test. So these run its client directly.
#include "server/http/http2_client.hpp"

#include <stdexcept>
#include <thread>

#include "support/mock_server.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

/// A client on a loop of its own, which keeps a connection to `port` without sending a request.
class IdleCaller {
 public:
  IdleCaller(std::uint16_t port, server::Duration ping_interval)
      : client_(loop_, {{"127.0.0.1", port}}, nullptr, ping_interval) {
    client_.await_return([] {});
    thread_ = std::jthread([this] { loop_.run(); });
  }
  IdleCaller(const IdleCaller&) = delete;
  IdleCaller& operator=(const IdleCaller&) = delete;
  ~IdleCaller() { loop_.stop(); }

 private:
  server::EventLoop loop_;
  server::Http2Client client_;
  std::jthread thread_;
};

TEST(Pings, KeepToTheirIntervalAndZeroSendsNone) {
  const auto answer = [](const Http2Message&) { return reply(200); };
  const MockServer pinged(answer);
  const MockServer spared(answer);
  const auto start = std::chrono::steady_clock::now();
  const IdleCaller never(spared.port(), 0s);
  const IdleCaller often(pinged.port(), 300ms);
  ASSERT_TRUE(eventually([&] { return pinged.pings_received() >= 3 && spared.connections_accepted() == 1; }));
  EXPECT_GE(std::chrono::steady_clock::now() - start, 900ms);
  EXPECT_EQ(spared.pings_received(), 0);
}

TEST(EventLoopDeathTest, AnExceptionThatReachesItEndsTheProcess) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto run_a_task_that_throws = [] {
    server::EventLoop loop;
    loop.post([] { throw std::runtime_error("half done"); });
    loop.post([&loop] { loop.stop(); });
    loop.run();
  };
  EXPECT_EXIT(run_a_task_that_throws(), testing::ExitedWithCode(1), "");
}

}  // namespace
}  // namespace sidf::test

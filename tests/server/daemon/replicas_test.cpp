#include <array>

#include "support/server.hpp"
#include "support/steady_load.hpp"

namespace sidf::test {
namespace {

class Replica {
 public:
  Replica() { start(); }

  void start() {
    server_.emplace(folder_, concat("sbi: {listen: 127.0.0.1:", sbi_.number(),
                                    "}\nops: {listen: 127.0.0.1:0}\nthreads: 1\ndrain_delay: 1\n", vector_keys_yaml()));
  }
  void stop() { server_.reset(); }

  std::string address() const { return concat("127.0.0.1:", sbi_.number()); }
  bool gets_requests() const {
    return eventually([this] { return server_->metric("sidf_deconceal_duration_seconds_count") > 100; });
  }

 private:
  Folder folder_;
  ReservedPort sbi_;
  std::optional<Server> server_;
};

TEST(Replicas, ARollingRestartBehindHaproxyLosesNoRequest) {
  std::array<Replica, 2> replicas;
  const ReservedPort front;
  const std::string configuration = SIDF_SOURCE_DIR "/deploy/haproxy/haproxy.cfg";
  const Process haproxy({"env", concat("SIDF_FRONT=127.0.0.1:", front.number()),
                         "SIDF_REPLICA_1=" + replicas[0].address(), "SIDF_REPLICA_2=" + replicas[1].address(),
                         SIDF_HAPROXY, "-db", "-f", configuration});
  ASSERT_TRUE(eventually([&] {
    try {
      return Http2Client(front.number()).deconceal(suci_a).status() == 200;
    } catch (const std::runtime_error&) {
      return false;
    }
  })) << haproxy.err();

  const SteadyLoad load(front.number(), distinct_cases(200, {1, 2}, 10));
  for (const Replica& replica : replicas) ASSERT_TRUE(replica.gets_requests()) << "one connection is spread over both";
  for (Replica& replica : replicas) {
    replica.stop();
    ASSERT_TRUE(load.advances());
    replica.start();
    ASSERT_TRUE(replica.gets_requests()) << haproxy.err();
  }
}

}  // namespace
}  // namespace sidf::test

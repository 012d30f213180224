#include <fcntl.h>

#include <csignal>

#include "support/preload.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

class Stuck : public testing::Test {
 protected:
  Stuck() { folder.write("a.hex", private_a); }

  static std::string config(const char* key_file) {
    return concat("sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0}\nkeys: [{id: 1, scheme: A, file: ", key_file,
                  "}]\n");
  }

  /// Reading it blocks, and so does writing once it is full.
  FileDescriptor make_pipe(const char* name) const {
    folder.shell(concat("mkfifo ", name));
    return FileDescriptor(::open(folder.path(name).c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
  }

  Folder folder;
};

TEST_F(Stuck, AReloadShowsAsFailedAndHoldsUpNeitherTheNextNorTheExit) {
  Server server(folder, config("a.hex"));
  const FileDescriptor pipe = make_pipe("pipe");
  folder.write("sidf.yaml", config("pipe"));
  server.process().signal(SIGHUP);
  ASSERT_TRUE(server.logs("the last file that it opened is " + folder.path("pipe")));
  EXPECT_EQ(server.metric("sidf_last_reload_successful"), 0);
  expect_serving(server);
  ASSERT_TRUE(server.reload(config("a.hex")));
  EXPECT_EQ(server.metric("sidf_last_reload_successful"), 1);
  EXPECT_EQ(server.metric(R"(sidf_reloads_total{result="failed"})"), 1);
  server.allow_forced_stop();  // the first reload is still stuck
  EXPECT_EQ(server.stop(), 0);
}

TEST_F(Stuck, AReloadThatIsOnlySlowIsNotCalledStuckAndTakesEffect) {
  Server server(folder, config("a.hex"), with_preload());
  folder.write("a.hex.blocks", "");
  server.process().signal(SIGHUP);
  ASSERT_TRUE(server.logs("a reload has not ended after 3 s, and the old configuration serves until it does"));
  folder.shell("rm a.hex.blocks");
  ASSERT_TRUE(server.logs("configuration reloaded"));
  EXPECT_EQ(server.metric("sidf_last_reload_successful"), 1);
  EXPECT_EQ(server.metric(R"(sidf_reloads_total{result="failed"})"), 0);
}

TEST_F(Stuck, AReloadThatWasOvertakenNeverUndoesTheLaterOne) {
  Server server(folder, config("a.hex"), with_preload());
  folder.shell("cp a.hex slow.hex; touch slow.hex.blocks");
  folder.write("sidf.yaml", config("slow.hex") + "home_networks: [{mcc: 001, mnc: 01}]");
  server.process().signal(SIGHUP);
  ASSERT_TRUE(server.logs("preload: blocked"));
  ASSERT_TRUE(server.reload(config("a.hex")));
  const auto threads = [&] {
    return lines_of(folder.shell(concat("ls /proc/", server.process().pid(), "/task"))).size();
  };
  const std::size_t with_stuck_one = threads();
  folder.shell("rm slow.hex.blocks");
  ASSERT_TRUE(eventually([&] { return threads() < with_stuck_one; }));
  expect_serving(server);
  EXPECT_EQ(server.metric(R"(sidf_reloads_total{result="ok"})"), 1);
}

TEST_F(Stuck, AWatchedFileThatIsSlowShowsUntilItAnswersAndStartsNoReload) {
  const Server server(folder, config("a.hex") + "reload_on_change: true", with_preload());
  folder.write("a.hex.blocks", "");
  ASSERT_TRUE(server.logs("reload_on_change sees no changes for now: it is still waiting for " + folder.path("a.hex")));
  EXPECT_TRUE(eventually([&] { return server.metric("sidf_last_reload_successful") == 0; }));
  folder.shell("rm a.hex.blocks");
  ASSERT_TRUE(server.logs("reload_on_change works again"));
  EXPECT_TRUE(eventually([&] { return server.metric("sidf_last_reload_successful") == 1; }));
  EXPECT_EQ(server.metric(R"(sidf_reloads_total{result="ok"})"), 0);
}

TEST_F(Stuck, TheWatchSeesTheMendingOfAReloadThatHangsAtANewFile) {
  const std::string watch = "reload_on_change: true\n";
  Server server(folder, config("a.hex") + watch, with_preload());
  folder.shell("cp a.hex slow.hex; touch slow.hex.blocks");
  folder.write("sidf.yaml", config("slow.hex") + watch);
  server.process().signal(SIGHUP);
  ASSERT_TRUE(server.logs("a reload has not ended"));
  folder.write("sidf.yaml", config("a.hex") + watch);
  EXPECT_TRUE(server.logs("configuration reloaded"));
  folder.shell("rm slow.hex.blocks");
}

TEST_F(Stuck, SigtermEndsAStartThatWaitsForACertificate) {
  folder.write("server.pem.blocks", "");
  std::vector<std::string> command = with_preload();
  command.insert(command.end(),
                 {SIDF_PROGRAM, "serve", "-c",
                  folder.write("sidf.yaml", "sbi: {listen: 127.0.0.1:0, oauth2: {public_key: server.pem}}")});
  Process server(command);
  ASSERT_TRUE(eventually([&] { return count_of(server.err(), "preload: blocked") != 0; }));
  server.signal(SIGTERM);
  EXPECT_EQ(server.wait(), 0);
}

TEST_F(Stuck, AShortageOfThreadsEndsNeitherReloadsNorTheWatchNorTheOpsListener) {
  std::vector<std::string> prefix = with_preload();
  prefix.insert(prefix.end(), {"env", "SIDF_NO_THREADS_WHILE=" + folder.path("shortage")});
  const std::string watched = config("a.hex") + "reload_on_change: true\n";
  Server server(folder, watched, prefix);
  expect_serving(server);
  folder.write("shortage", "");
  folder.write("sidf.yaml", watched + "log: {identities: true}");
  ASSERT_TRUE(server.logs("reload failed, so the old configuration goes on serving: cannot start a thread"));
  ASSERT_TRUE(server.logs("reload_on_change sees no changes for now: cannot start a thread"));
  EXPECT_HAS(RawClient(server.ops()).read_until(), "HTTP/1.1 503");
  EXPECT_TRUE(server.logs("cannot start a thread for an ops connection"));
  expect_serving(server);

  folder.shell("rm shortage");
  ASSERT_TRUE(server.logs("log.identities is on")) << "the change is loaded without a further one";
  EXPECT_TRUE(eventually([&] { return server.metric("sidf_last_reload_successful") == 1; }));
  folder.write("sidf.yaml", watched + "threads: 7");
  EXPECT_TRUE(server.logs("need a restart: threads"));
}

}  // namespace
}  // namespace sidf::test

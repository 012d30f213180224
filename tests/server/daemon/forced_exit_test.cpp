#include <fcntl.h>

#include <csignal>

#include "support/server.hpp"
#include "support/service_manager.hpp"

namespace sidf::test {
namespace {

/// Stops a service whose log goes to a full pipe, so that its last lines can never be written.
int exit_code_of_hung_stop(std::vector<std::string> command) {
  const Folder folder;
  folder.shell("mkfifo log");
  const FileDescriptor pipe(::open(folder.path("log").c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
  const std::string block(4096, '\n');
  while (::write(pipe.get(), block.data(), block.size()) > 0) {
  }
  const ServiceManager manager(folder);
  command.insert(command.end(), {"env", manager.variable(), "sh", "-c", R"(exec "$@" 2>"$0")", folder.path("log"),
                                 SIDF_PROGRAM, "serve", "-c", folder.write("sidf.yaml", lab_config())});
  Process server(command);
  EXPECT_EQ(manager.next_state(), "READY=1");
  server.signal(SIGTERM);
  return server.wait();
}

TEST(ForcedExit, GivesUsers0) { EXPECT_EQ(exit_code_of_hung_stop({"env", "-u", "SIDF_FORCED_EXIT_CODE"}), 0); }

TEST(ForcedExit, ShowsToTheTests) { EXPECT_EQ(exit_code_of_hung_stop({}), forced_exit_code); }

}  // namespace
}  // namespace sidf::test

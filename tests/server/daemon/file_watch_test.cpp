#include "server/daemon/file_watch.hpp"

#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

using namespace server;

/// The clock is the test's own.
class Watching : public testing::Test {
 protected:
  Watching() {
    folder.shell("mkdir ..1; echo one >..1/cert; ln -s ..1 ..data; ln -s ..data/cert cert; echo one >key");
    load();
  }

  void load() {
    FileRecord record;
    for (const char* name : {"cert", "key", "absent"}) {
      try {
        record.during([&] { return read_file(folder.path(name)); });
      } catch (const std::exception&) {
        EXPECT_FALSE(std::filesystem::exists(folder.path(name)));
      }
    }
    watch.emplace(record.digests());
  }

  bool reports_within(Duration time) {
    for (const auto end = now + time; now < end; now += FileWatch::between_looks) {
      if (watch->look(now)) return true;
    }
    return false;
  }

  static constexpr std::chrono::seconds promised{4};
  Folder folder;
  std::optional<FileWatch> watch;
  Clock::time_point now = Clock::now();
};

TEST_F(Watching, SeesEachWayOfChangingAFile) {
  for (const char* change : {"mkdir ..2; echo two >..2/cert; ln -s ..2 ..new; mv -T ..new ..data; rm -r ..1",
                             "echo 2 >key", "mv key key~; echo 3 >key",
                             "echo 4 >draft; touch -d 2001-01-01 draft; mv draft key", "echo 5 >absent", "rm key"}) {
    ASSERT_FALSE(reports_within(2 * promised));
    folder.shell(change);
    EXPECT_TRUE(reports_within(promised)) << change;
    load();
  }
}

TEST_F(Watching, SeesAChangeBetweenTheLoadAndTheFirstLook) {
  folder.shell("echo two >key");
  EXPECT_TRUE(reports_within(promised));
}

TEST_F(Watching, TheSameContentIsNoChange) {
  for (const char* change :
       {"cp -r ..1 ..2; ln -s ..2 ..new; mv -T ..new ..data", "touch key", "rm key", "echo one >key"}) {
    folder.shell(change);
    EXPECT_FALSE(reports_within(std::chrono::seconds(1))) << change;
  }
  EXPECT_FALSE(reports_within(2 * promised));
}

TEST_F(Watching, WaitsUntilAllFilesAreWrittenButNotForOneThatIsOnlyTouched) {
  for (const char* step : {": >cert", "echo t >>cert", "echo wo >>cert", ": >key", "echo two >key"}) {
    folder.shell(step);
    EXPECT_FALSE(reports_within(std::chrono::milliseconds(1500))) << step;
  }
  folder.shell("touch key");
  EXPECT_TRUE(reports_within(std::chrono::seconds(1)));
}

}  // namespace
}  // namespace sidf::test

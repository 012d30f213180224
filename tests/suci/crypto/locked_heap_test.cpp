#include "support/preload.hpp"
#include "support/server.hpp"

#ifndef SIDF_SANITIZED  // a build with a sanitizer has no locked heap

namespace sidf::test {
namespace {

/// crowded_heap.cpp fills all of the heap but `octets`.
std::vector<std::string> with_locked_heap_left(std::size_t octets) {
  std::vector<std::string> prefix = with_preload(SIDF_CROWDED_HEAP);
  prefix.insert(prefix.begin(), {"env", concat("HEAP_LEFT=", octets)});
  return prefix;
}

Outcome check_with_locked_heap_left(std::size_t octets) {
  const Folder folder;
  std::vector<std::string> command = with_locked_heap_left(octets);
  command.insert(command.end(), {SIDF_PROGRAM, "check", "-c", folder.write("sidf.yaml", lab_config())});
  return run(command);
}

TEST(LockedHeap, KeysThatDoNotFitServeWithAWarning) {
  constexpr std::size_t little = std::size_t{64} * 1024;
  const std::string warning = "the locked heap of 4 MiB is full, so further keys go to ordinary memory";
  const Folder folder;
  const Server server(folder, lab_config(), with_locked_heap_left(little));
  expect_serving(server);
  EXPECT_TRUE(server.logs(warning));

  const Outcome crowded = check_with_locked_heap_left(little);
  EXPECT_EQ(crowded.code, 0) << crowded.err;
  EXPECT_HAS(crowded.err, warning);
  EXPECT_LACKS(check_with_locked_heap_left(16 * little).err, "locked heap");
}

TEST(LockedHeap, TheErrorNamesItIfOpenSslFindsNoRoomInIt) {
  const Outcome outcome = check_with_locked_heap_left(0);
  EXPECT_EQ(outcome.code, 2);
  EXPECT_HAS(outcome.err, ": the locked heap of 4 MiB is full; load fewer keys");
}

}  // namespace
}  // namespace sidf::test

#endif

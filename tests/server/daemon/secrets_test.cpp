#include <fcntl.h>

#include <sstream>

#include "support/preload.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

TEST(Secrets, CoreDumpsAreOff) {
  const Folder folder;
  Server server(folder, lab_config());
  const std::string limits = file_text(concat("/proc/", server.process().pid(), "/limits"));
  std::istringstream core(limits.substr(limits.find("Max core file size") + 18));
  std::string soft;
  std::string hard;
  core >> soft >> hard;
  EXPECT_EQ(soft + " " + hard, "0 0");
}

#ifndef SIDF_SANITIZED  // a sanitizer replaces the allocator that wipes, and ignores mlock

/// The writable memory of a process, locked or not.
std::string memory_of(pid_t pid, bool locked) {
  const FileDescriptor memory(::open(concat("/proc/", pid, "/mem").c_str(), O_RDONLY));
  std::string all;
  std::string range;
  for (const std::string& line : lines_of(file_text(concat("/proc/", pid, "/smaps")))) {
    if (line.find('-') < line.find(' ')) range = line;
    if (!line.starts_with("VmFlags:") || range.find(" rw") == std::string::npos ||
        (line.find(" lo ") != std::string::npos) != locked)
      continue;
    const auto start = std::stoul(range, nullptr, 16);
    std::string region(std::stoul(range.substr(range.find('-') + 1), nullptr, 16) - start, '\0');
    if (::pread(memory.get(), region.data(), region.size(), static_cast<off_t>(start)) > 0) all += region;
  }
  return all;
}

TEST(Secrets, AKeyIsOnlyInLockedMemoryAndGoneAfterItsRemoval) {
  const Folder folder;
  const std::string hex = "8d1f3b5a79c2e4d6081a2b3c4d5e6f708192a3b4c5d6e7f8f9e8d7c6b5a49352";
  const std::string raw(as_text(ByteView(from_hex(hex)).subspan(8, 16)));
  const std::string listener = "sbi: {listen: 127.0.0.1:0}\nthreads: 1\n";
  Server server(folder, concat(listener, "keys: [{id: 1, scheme: A, hex: ", hex, "}]"), with_preload());
  EXPECT_HAS(server.log(), "asked to be undumpable");
  const pid_t pid = server.process().pid();
  Http2Client client(server.sbi());
  EXPECT_EQ(client.call(request("POST", batch_path, batch_body(std::vector<Case>(9, {.suci = suci_a})))).status(), 200);
  const bool has_locked_heap = server.log().find("not in locked memory") == std::string::npos;
  const std::string ordinary = memory_of(pid, false);
  ASSERT_NE(count_of(ordinary, folder.path("sidf.yaml")), 0) << "the memory could not be read";
  EXPECT_EQ(count_of(ordinary, hex.substr(16, 32)), 0);
  EXPECT_EQ(count_of(ordinary, raw) == 0, has_locked_heap);
  EXPECT_EQ(count_of(memory_of(pid, true), raw) != 0, has_locked_heap);

  ASSERT_TRUE(server.reload(listener));
  EXPECT_TRUE(eventually([&] { return count_of(memory_of(pid, true) + memory_of(pid, false), raw) == 0; }));
}

#endif

}  // namespace
}  // namespace sidf::test

#include "finder/log_scanner.hpp"

#include "support/samples.hpp"
#include "support/seeded.hpp"

namespace sidf::test {
namespace {

using namespace finder;

struct ScannedLog {
  std::string text;
  /// `<line> <SUCI>`, with a `?` if it is in doubt.
  std::vector<std::string> findings;
};

ScannedLog scan_in_blocks(std::string_view log, Seeded& random, std::size_t largest_block) {
  LogScanner scanner({});
  ScannedLog scanned;
  for (bool ended = false; !ended;) {
    const std::string_view block = log.substr(0, 1 + random.below(largest_block));
    log.remove_prefix(block.size());
    ended = block.empty();
    std::vector<Finding> findings;
    const std::string_view text = scanner.feed(as_bytes(block), findings);
    EXPECT_LE(text.size(), largest_block + std::size_t{100} * 1024);
    for (const auto& [line, sighting] : findings) {
      if (sighting.kind != Sighting::Kind::suci) continue;
      EXPECT_TRUE(text.substr(0, sighting.end).substr(sighting.begin).ends_with(sighting.suci));
      scanned.findings.push_back(concat(line, " ", sighting.suci, sighting.doubt ? "?" : ""));
    }
    scanned.text += text;
  }
  return scanned;
}

TEST(LogScanner, FindsTheSameInAnyBlocksAndEncodings) {
  Seeded random(4);
  const std::string nai = "type1.rid0.schid0.useridbob@example.com";
  const std::string octets = "0102f839f0ff000000004788";
  const std::vector<std::pair<std::string, std::string>> entries = {
      {concat("[", suci_a, "]"), suci_a},    {concat("/", null_suci, "/x"), null_suci},
      {concat("\"", nai, "\""), nai},        {"suci-0-001-01-0-0-0-01... ", "suci-0-001-01-0-0-0-01?"},
      {"7e005c000c" + octets + " ", octets}, {"type: SUCI, suci-like, nai-1-ab@c, 7e0041 ", ""}};
  std::string log;
  std::vector<std::string> expected;
  for (std::size_t line = 1; log.size() < 400000;) {
    log += std::string(random.below(random.below(20) == 0 ? 50000 : 200), '=') + " ";
    const auto& [written, suci] = entries[random.below(entries.size())];
    log += written;
    if (!suci.empty()) expected.push_back(concat(line, " ", suci));
    if (random.below(8) != 0) continue;
    log += "\r\n";
    ++line;
  }
  for (const std::string& saved : {log, utf16(log, false), utf16(log, true)}) {
    for (const std::size_t largest_block : {300U, 70000U}) {
      const ScannedLog scanned = scan_in_blocks(saved, random, largest_block);
      EXPECT_EQ(scanned.findings, expected);
      EXPECT_TRUE(scanned.text == log);
    }
  }
}

TEST(LogScanner, FindsAProtectedMessageInBase64AndAnIdentityInAString) {
  for (const std::string_view log :
       {R"("nas": "fgGhssPUBX4AXAAMAQL4OfD/AAAAAEeI")", R"(identity b'\x01\x02\xf89\xf0\xff\x00\x00\x00\x00G\x88')"}) {
    LogScanner scanner({});
    std::vector<Finding> findings;
    scanner.feed(as_bytes(log), findings);
    scanner.feed({}, findings);
    ASSERT_EQ(findings.size(), 1U) << log;
    EXPECT_EQ(findings[0].sighting.suci, "0102f839f0ff000000004788");
    EXPECT_FALSE(findings[0].sighting.doubt);
  }
}

TEST(LogScanner, ReadsALogThatStartsWithZerosOrEndsInASuci) {
  Seeded random(5);
  const std::string log = concat(std::string(4096, '\0'), "caf\xe9\n", null_suci);
  const ScannedLog scanned = scan_in_blocks(log, random, 7);
  EXPECT_EQ(scanned.findings, std::vector{concat("2 ", null_suci)});
  EXPECT_TRUE(scanned.text == log);
}

}  // namespace
}  // namespace sidf::test

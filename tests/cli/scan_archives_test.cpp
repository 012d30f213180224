#include <string>
#include <vector>

#include "cli/captures.hpp"

namespace sidf::test {
namespace {

using PlacesAndSupis = std::vector<std::string>;

/// A folder in which to pack files and scan them. It starts with the logs a.log, b.log and c.log, which hold the SUCIs
/// of imsi-001010000000001 to 3.
class ScanArchives : public testing::Test {
 protected:
  ScanArchives() {
    int msin = 0;
    for (const char* name : {"a.log", "b.log", "c.log"})
      folder.write(name, concat("start\n[suci-0-001-01-0-0-0-000000000", ++msin, "]\n"));
  }

  /// Runs a shell command in the folder, in which `scan` stands for `sidf scan`.
  Outcome run_here(const std::string& command) const {
    return run({"bash", "-c", concat("cd ", folder.path(), "; scan() { " SIDF_PROGRAM R"( scan "$@"; }; )", command)});
  }

  static PlacesAndSupis found(const Outcome& outcome) {
    PlacesAndSupis rows;
    for (const std::string& line : lines_of(outcome.out))
      rows.push_back(line.substr(0, line.find('\t')) + " " + line.substr(line.rfind('\t') + 1));
    return rows;
  }

  /// The row for the SUCI of a.log, b.log or c.log, found in `file`.
  static std::string row(const std::string& file, int msin) { return concat(file, ":2 imsi-00101000000000", msin); }

  /// Changes the first octet of `text` in a file.
  void damage(const std::string& name, const std::string& text) const {
    std::string content = file_text(folder.path(name));
    content.at(content.find(text)) = '9';
    folder.write(name, content);
  }

  Folder folder;
};

TEST_F(ScanArchives, ReadsTheLogAndTheCaptureOfAReport) {
  for (const std::string name : {"report.zip", "report.tar.gz"}) {
    const std::string path = finder_inputs + name;
    const Outcome outcome = run_sidf({"scan", "--json", "--key", concat(SIDF_SOURCE_DIR, "/keys"), path});
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    const auto rows = lines_of(outcome.out);
    ASSERT_EQ(rows.size(), 2) << name;
    EXPECT_EQ(json_at(rows[0], "/file"), path + "!report/amf.log");
    EXPECT_EQ(json_at(rows[0], "/supi"), "imsi-001010000000401");
    EXPECT_EQ(json_at(rows[1], "/file"), path + "!report/n2.pcap");
    EXPECT_EQ(json_at(rows[1], "/frame"), "1");
    EXPECT_EQ(json_at(rows[1], "/supi"), "imsi-001010000000402");
  }
}

TEST_F(ScanArchives, ReadsTarUnderEachCompressionAndZipFromAFileOrAPipe) {
  for (const char* pack :
       {"tar c a.log b.log", "tar c a.log b.log | gzip", "tar c a.log b.log | zstd", "tar c a.log b.log | xz -1",
        "tar c a.log b.log | bzip2", "tar c a.log b.log | lz4", "tar c --format=pax a.log b.log",
        "tar c --format=v7 a.log b.log", "tar c --label=report a.log b.log", "tar c a.log b.log | pzstd -1 -p1",
        "tar c a.log b.log | lz4 -l", "tar c a.log b.log | xz -1 -F lzma", "{ tar c a.log; tar c b.log; }",
        "zip -q - a.log b.log | cat", "zip -qZ bzip2 - a.log b.log | gzip"}) {
    const Outcome outcome = run_here(concat(pack, " >x; scan x; cat x | scan"));
    EXPECT_EQ(found(outcome),
              (PlacesAndSupis{row("x!a.log", 1), row("x!b.log", 2), row("-!a.log", 1), row("-!b.log", 2)}))
        << pack;
    EXPECT_EQ(outcome.err, "") << pack;
  }
}

TEST_F(ScanArchives, ReadsArchivesInsideEachOther) {
  const Outcome outcome = run_here(
      "gzip a.log; : >empty; zip -q inner.zip b.log empty; tar czf logs.tgz a.log.gz empty inner.zip;"
      "zip -q x.zip logs.tgz c.log; scan x.zip");
  EXPECT_EQ(found(outcome), (PlacesAndSupis{row("x.zip!logs.tgz!a.log.gz", 1), row("x.zip!logs.tgz!inner.zip!b.log", 2),
                                            row("x.zip!c.log", 3)}));
  EXPECT_EQ(outcome.code, 0);
  EXPECT_EQ(outcome.err, "");
}

TEST_F(ScanArchives, ReadsAFolderInOrderAndSaysWhatItPassesOver) {
  const Outcome outcome = run_here(
      "mkdir -p d/sub; mv b.log d/sub; tar cf d/z.tar c.log; ln -s ../a.log d/link; ln -s . d/circle; mkfifo d/fifo;"
      "printf '7z\\274\\257\\047\\034' >d/x.7z; scan d >d/zz-found; code=$?; cat d/zz-found; exit $code");
  EXPECT_EQ(outcome.code, 0);
  EXPECT_EQ(found(outcome), (PlacesAndSupis{row("d/link", 1), row("d/sub/b.log", 2), row("d/z.tar!c.log", 3)}));
  for (const char* warning : {"d/circle: is a link to a folder", "d/fifo: is no regular file", "d/x.7z: is a 7z",
                              "d/zz-found: is where the results go"})
    EXPECT_HAS(outcome.err, concat("warning: ", warning));
}

TEST_F(ScanArchives, SaysThatItDoesNotReadASplitZip) {
  const Outcome outcome = run_here("head -c 70000 /dev/zero >filler; zip -q0 -s 64k x.zip filler a.log; scan x.z01");
  EXPECT_HAS(outcome.err, "warning: x.z01: is a 7z, RAR or split zip archive, and was passed over");
}

TEST_F(ScanArchives, PrintsNamesAsTextAndCreatesNoFile) {
  const std::string name = "$(touch ran)`touch ran`%s\x1b[2J\n\xc3\xa4\xff";
  folder.write(name, file_text(folder.path("a.log")));
  // A zipfile.py in the current folder, as in an unpacked report, must not be run either.
  folder.write("zipfile.py", "open('ran', 'w')");
  const Outcome outcome = run_here(
      "mkdir -p d/e; ln -s b.log link; zip -q x.zip -nw -- '$'*; tar cf x.tar -- d link '$'*;"
      "(cd d; tar rPf ../x.tar ../b.log); rm -r b.log d link '$'*; mkdir here; mv zipfile.py here; cd here;"
      "scan ../x.zip ../x.tar");
  EXPECT_EQ(found(outcome), (PlacesAndSupis{row("../x.zip!" + printable(name), 1),
                                            row("../x.tar!" + printable(name), 1), row("../x.tar!../b.log", 2)}));
  EXPECT_EQ(folder.shell("ls . here | xargs"), ".: a.log c.log here x.tar x.zip here: zipfile.py\n");
}

TEST_F(ScanArchives, WarnsOfAnEncryptedOrDamagedMemberAndReadsTheRest) {
  folder.write("bad.pcap", file_text(registrations_capture).substr(0, 24) + std::string(3000, '\xff'));
  folder.shell(
      "zip -qP secret x.zip a.log; printf 'PK\\3\\4 no zip' >bad.zip; zip -q0 -n : x.zip b.log bad.pcap bad.zip c.log");
  // Without the checksum, this would give another subscriber.
  damage("x.zip", "2]");
  const Outcome outcome = run_here("scan x.zip");
  EXPECT_EQ(outcome.code, 0);
  EXPECT_EQ(found(outcome), PlacesAndSupis{row("x.zip!c.log", 3)});
  for (const char* warning :
       {"a.log: is encrypted", "b.log: is damaged", "bad.pcap: tshark: ", "bad.zip: the archive cannot be read"})
    EXPECT_HAS(outcome.err, concat("warning: x.zip!", warning));
}

TEST_F(ScanArchives, ReadsWhatIsLeftOfADamagedArchive) {
  folder.shell("tar cf x.tar a.log b.log c.log; zip -q x.zip a.log");
  // Each log takes one block of 512 octets, after one for its header.
  const Outcome cut = run_here("head -c 2048 x.tar | gzip | head -c -8 | scan");
  EXPECT_EQ(found(cut), (PlacesAndSupis{row("-!a.log", 1), row("-!b.log", 2)}));
  EXPECT_EQ(cut.err, "sidf: warning: -: the compressed data is cut short or damaged; what came before was read\n");
  const Outcome in_member = run_here("head -c 1536 x.tar | scan");
  EXPECT_EQ(found(in_member), PlacesAndSupis{row("-!a.log", 1)});
  EXPECT_HAS(in_member.err, "warning: -!b.log: is cut short");

  damage("x.tar", "b.log");
  const Outcome bad_header = run_here("scan x.tar");
  EXPECT_EQ(found(bad_header), (PlacesAndSupis{row("x.tar!a.log", 1), row("x.tar!c.log", 3)}));
  EXPECT_HAS(bad_header.err, "warning: x.tar: the archive is cut short or damaged, so members may be missing");

  const Outcome no_list = run_here("head -c 100 x.zip | scan");
  EXPECT_EQ(no_list.code, 2);
  EXPECT_HAS(no_list.err, "its list of members is cut off");
}

TEST_F(ScanArchives, StopsAtEightLayers) {
  const Outcome outcome = run_here(
      "for i in 1 2 3 4 5 6 7; do for f in a.log b.log; do gzip $f; mv $f.gz $f; done; done; gzip a.log;"
      "tar cf x.tar a.log.gz b.log; scan x.tar");
  EXPECT_EQ(outcome.code, 2);
  EXPECT_HAS(outcome.err, "x.tar!a.log.gz: is packed in more than 8 layers");
  EXPECT_EQ(found(outcome), PlacesAndSupis{row("x.tar!b.log", 2)});
}

TEST_F(ScanArchives, RefusesWhatExpandsTooFarAndKeepsWhatCameBefore) {
  // In the first, a member says how large it is. In the second, tar would pass over the zeros without a word.
  for (const char* pack : {"truncate -s 100G huge; tar cS a.log huge b.log >in.tar; tar c in.tar",
                           "{ tar c a.log; head -c 300M /dev/zero; tar c b.log; } | zstd -1"}) {
    const Outcome outcome = run_here(concat(pack, " >x; scan x c.log"));
    EXPECT_EQ(outcome.code, 2);
    EXPECT_HAS(outcome.err, "sidf: x: unpacks to more than 256 MiB plus 500 times its size");
    const PlacesAndSupis rows = found(outcome);
    ASSERT_EQ(rows.size(), 2) << pack;
    EXPECT_HAS(rows[0], row("!a.log", 1));
    EXPECT_EQ(rows[1], row("c.log", 3));
  }
}

TEST_F(ScanArchives, NamesThePackageOfAMissingProgram) {
  const Outcome outcome = run_here(
      "zip -q x.zip a.log; xz -1 b.log; tar cf x.tar x.zip b.log.xz c.log;"
      "mkdir bin; ln -s $(type -P tar cat) bin; PATH=$PWD/bin scan x.tar");
  EXPECT_EQ(outcome.code, 2);
  EXPECT_HAS(outcome.err, "x.tar!x.zip: is a zip archive, and reading one takes python3");
  EXPECT_HAS(outcome.err, "apt install xz-utils");
  EXPECT_EQ(found(outcome), PlacesAndSupis{row("x.tar!c.log", 3)});
  EXPECT_HAS(run_here("PATH=/nonexistent scan x.tar").err, "apt install tar");
}

TEST_F(ScanArchives, NamesTheModuleThatAMinimalPythonLacks) {
  folder.write("python3", R"(#!/bin/sh
exec /usr/bin/python3 -I -c "import sys; sys.modules['zipfile'] = None; $3")");
  const Outcome outcome = run_here("zip -q x.zip a.log; chmod +x python3; PATH=$PWD scan x.zip");
  EXPECT_EQ(outcome.code, 2);
  EXPECT_HAS(outcome.err, "x.zip: the archive cannot be read: python3 lacks its module zipfile: apt install python3");
}

}  // namespace
}  // namespace sidf::test

#include "cli/captures.hpp"

namespace sidf::test {
namespace {

constexpr const char* scan_key_a = SIDF_SOURCE_DIR "/keys/test-profile-a.pem";
constexpr const char* scan_key_b = SIDF_SOURCE_DIR "/keys/test-profile-b.pem";
const std::string scan_with_keys = concat(SIDF_PROGRAM " scan --key ", scan_key_a, " --key ", scan_key_b, " ");
const std::vector<std::string> registered = {"1 imsi-001010000000100", "2 imsi-001010000000101",
                                             "3 imsi-001010000000102"};

std::vector<std::string> frames_and_supis(const std::string& json_lines) {
  std::vector<std::string> rows;
  for (const std::string& line : lines_of(json_lines))
    rows.push_back(json_at(line, "/frame") + " " + json_at(line, "/supi"));
  return rows;
}

TEST(ScanCommand, GivesThePlaceAndTheSupiOrTheCause) {
  const Folder folder;
  const std::string log =
      folder.write("a\"\n.log", concat("start\nUE [", suci_a, "] and ", null_suci, "\n[", suci_b, "]"));
  const std::string name = printable(log);
  const Outcome text = run_sidf({"scan", "--key", scan_key_a, log});
  EXPECT_EQ(text.code, 1);
  EXPECT_EQ(lines_of(text.out),
            (std::vector{concat(name, ":2\t", suci_a, "\t", vector_supi),
                         concat(name, ":2\t", null_suci, "\timsi-001010123456789"),
                         concat(name, ":3\t", suci_b,
                                "\tINVALID_HN_PUBLIC_KEY_IDENTIFIER: no key has id 2 and protection scheme 2")}));
  const auto json = lines_of(run_sidf({"scan", "--json", "--key", scan_key_a, log}).out);
  EXPECT_EQ(json_at(json.at(0), "/file"), name);
  EXPECT_EQ(json_at(json.at(0), "/suci"), suci_a);
  EXPECT_EQ(json_at(json.at(0), "/supi"), vector_supi);
  EXPECT_EQ(json_at(json.at(2), "/line"), "3");
  EXPECT_EQ(json_at(json.at(2), "/error/status"), "403");
  EXPECT_EQ(run_sidf({"scan", "--key", scan_key_a, "--key", scan_key_b, log}).code, 0);
  EXPECT_HAS(run_sidf({"scan", log}).out, "with --key FILE");
}

TEST(ScanCommand, Exits1WithoutASuciAnd2ForAFileThatItCannotRead) {
  const Folder folder;
  const Outcome none = run_sidf({"scan", "-"}, "nothing here\n");
  EXPECT_EQ(none.code, 1);
  EXPECT_EQ(none.err, "sidf: no SUCI was found\n");
  EXPECT_HAS(run_sidf({"scan"}, "7e004179000bf202f839cafe0000000001").err, "a UE sent its 5G-GUTI");
  const Outcome partly = run_sidf({"scan", folder.path("absent"), "-"}, null_suci);
  EXPECT_EQ(partly.code, 2);
  EXPECT_HAS(partly.err, "absent: cannot be read: No such file");
  EXPECT_HAS(partly.out, "imsi-001010123456789");
}

TEST(ScanCommand, AnnotatesAndLeavesAllElseAsItIs) {
  const Outcome outcome =
      run_sidf({"scan", "--annotate", "-"}, concat("\xff\x1b[1m[", null_suci, "]\r\n\n", suci_a, " end"));
  EXPECT_EQ(outcome.out, concat("\xff\x1b[1m[", null_suci, " (imsi-001010123456789)]\r\n\n", suci_a, " end"));
  EXPECT_HAS(outcome.err, "-:3: INVALID_HN_PUBLIC_KEY_IDENTIFIER");
  EXPECT_EQ(Folder().shell(concat("coproc " SIDF_PROGRAM " scan --annotate; echo ", null_suci,
                                  " >&${COPROC[1]}; read -r line <&${COPROC[0]}; echo $line")),
            concat(null_suci, " (imsi-001010123456789)\n"));
  EXPECT_HAS(run_sidf({"scan", "--annotate", registrations_capture}).err, "--annotate is for text");
}

TEST(ScanCommand, UnpacksARotatedLog) {
  const Folder folder;
  EXPECT_EQ(folder.shell(concat("echo ", null_suci, " | gzip >1.gz; ", scan_with_keys, "1.gz")),
            concat("1.gz:1\t", null_suci, "\timsi-001010123456789\n"));
  EXPECT_HAS(folder.shell("head -c -4 1.gz | " + scan_with_keys + "- 2>&1"), "cut short or damaged");
}

TEST(ScanCommand, RefusesASuciThatEndsWhereItsFileIsCut) {
  const Folder folder;
  folder.shell(concat("printf '%s\\n%s' ", null_suci, " ", null_suci, " | head -c -1 | gzip | head -c -8 >cut.gz"));
  const auto rows = lines_of(run_sidf({"scan", folder.path("cut.gz")}).out);
  ASSERT_EQ(rows.size(), 2);
  EXPECT_HAS(rows[0], "imsi-001010123456789");
  EXPECT_HAS(rows[1], "the file is cut short here");
}

TEST(ScanCommand, GivesTheDigestOfEachConcealedSuciInAnyForm) {
  const std::string inspection = run_sidf({"inspect", "--json", suci_a}).out;
  const std::string log = concat(suci_a, "\n\nsent ", json_at(inspection, "/forms/nas"), ".\n\n[", null_suci, "]\n");
  for (const Outcome& outcome :
       {run_sidf({"scan", "--json"}, log), run_sidf({"scan", "--json", "--key", scan_key_a}, log)}) {
    const auto rows = lines_of(outcome.out);
    ASSERT_EQ(rows.size(), 3);
    EXPECT_EQ(json_at(rows[0], "/digest"), "93b8d8d97bb5a42ab5898e0111602b5d");
    EXPECT_EQ(json_at(rows[1], "/digest"), json_at(inspection, "/digest"));
    EXPECT_LACKS(rows[2], "digest");
  }
}

TEST(ScanSummary, CountsByNetworkSchemeAndKeyIdAndNamesNobody) {
  const std::string log =
      concat("[", suci_a, "]\n[", suci_b, "]\n[", null_suci, "]\n[", suci_a, "]\n[suci-0-001-01-0]\n");
  const Outcome keyless = run_sidf({"scan", "--summary"}, log);
  EXPECT_EQ(keyless.code, 0);
  EXPECT_EQ(keyless.err, "");
  EXPECT_EQ(keyless.out,
            "network  scheme  key id  SUCIs\n"
            "001-01   null    0       1\n"
            "274-012  A       1       2\n"
            "274-012  B       2       1\n"
            "\n"
            "The identity travels in the clear in 1 of 4 SUCIs.\n"
            "1 malformed SUCI is not counted; scan without --summary to see why.\n");

  const Outcome keyed = run_sidf({"scan", "--summary", "--key", scan_key_a}, log);
  EXPECT_EQ(keyed.code, 0);
  EXPECT_HAS(keyed.out, "274-012  A       1       2      2 opened\n");
  EXPECT_HAS(keyed.out, "274-012  B       2       1      1 INVALID_HN_PUBLIC_KEY_IDENTIFIER\n");
  for (const char* identity : {"imsi-", "suci-", "0123456789", "001002086"})
    EXPECT_LACKS(keyed.out + keyed.err, identity);

  EXPECT_EQ(run_sidf({"scan", "--summary", "--json"}, null_suci).out,
            R"({"sucis":1,"inClear":1,"malformed":0,"groups":[)"
            R"({"network":"001-01","scheme":"null","schemeId":0,"keyId":0,"sucis":1}]})"
            "\n");
  EXPECT_EQ(
      json_at(run_sidf({"scan", "--summary", "--json", "--key", scan_key_a}, log).out, "/groups/1/results/opened"),
      "2");
}

TEST(ScanSummary, Exits1WithoutASuci) {
  const Outcome none = run_sidf({"scan", "--summary", "--json"}, "nothing\n");
  EXPECT_EQ(none.code, 1);
  EXPECT_EQ(json_at(none.out, "/sucis"), "0");
}

TEST(ScanSummary, HasALimitedNumberOfGroups) {
  std::string log;
  for (int i = 0; i < 1010; ++i) log += concat("[suci-1-n", i, ".example-0-0-0-user]\n");
  const std::string json = run_sidf({"scan", "--summary", "--json"}, log).out;
  EXPECT_EQ(json_at(json, "/inClear"), "1010");
  EXPECT_EQ(json_at(json, "/groups/0/network"), "(others)");
  EXPECT_EQ(json_at(json, "/groups/0/sucis"), "10");
}

TEST(InspectCommand, ReadsAPipeButDoesNotWaitOnATerminal) {
  const Folder folder;
  EXPECT_EQ(folder.shell(concat("echo ", suci_a, " | " SIDF_PROGRAM " inspect")), run_sidf({"inspect", suci_a}).out);
  EXPECT_HAS(folder.shell(concat("echo ", null_suci, " | gzip | " SIDF_PROGRAM " inspect -")), "0123456789");
  EXPECT_HAS(folder.shell("! script -qec '" SIDF_PROGRAM " inspect' /dev/null"), "inspect needs a SUCI, or a pipe");
  EXPECT_EQ(run_sidf({"inspect"}, "").code, 2);
  EXPECT_HAS(run_sidf({"inspect"}, file_text(registrations_capture)).err, "is a capture; use `sidf scan`");
}

TEST(ScanCommand, ReadsCapturesCompressedPipedOrCutShort) {
  const Folder folder;
  folder.shell(
      concat("cp ", registrations_capture, " './-$(x).pcap'; editcap ", registrations_capture, " - | gzip >ng.gz"));
  EXPECT_EQ(frames_and_supis(folder.shell(scan_with_keys + "--json -- '-$(x).pcap' 2>/dev/null")), registered);
  EXPECT_EQ(frames_and_supis(folder.shell("cat ng.gz | " + scan_with_keys + "--json - 2>/dev/null")), registered);
  const std::string whole = file_text(registrations_capture);
  const Outcome cut =
      run_sidf({"scan", "--json", "--key", scan_key_a, "--key", scan_key_b, "-"}, whole.substr(0, whole.size() - 20));
  EXPECT_EQ(cut.code, 0);
  EXPECT_EQ(frames_and_supis(cut.out), std::vector(registered.begin(), registered.end() - 1));
  EXPECT_HAS(cut.err, "the capture is cut short");
  const Outcome damaged = run_sidf({"scan", "-"}, whole.substr(0, 24) + std::string(300000, '\xff'));
  EXPECT_EQ(damaged.code, 2);
  EXPECT_HAS(damaged.err, "tshark: ");
}

TEST(ScanCommand, ReadsN2OnAnyPortAndReportsAMalformedSuciButNoGuti) {
  const Folder folder;
  const auto packet = [](const char* hex) { return std::string(as_text(from_hex(hex))); };
  const std::string capture = capture_of(folder, "-S 40000,40001,0",
                                         {packet("0026001211"
                                                 "7e005c000c0102f839f0ff000000004788"
                                                 "0079"),
                                          packet("0026001211"
                                                 "7e004179000bf202f839cafe0000000001"),
                                          packet("0026001211"
                                                 "7e005c000c0102f839f0ff0000000047a8")});
  const auto found = lines_of(run_sidf({"scan", capture}).out);
  ASSERT_EQ(found.size(), 2);
  EXPECT_HAS(found[0], ":frame 1\t0102f839f0ff000000004788\timsi-2089300007488");
  EXPECT_HAS(found[1], ":frame 3\t0102f839f0ff0000000047a8\tMANDATORY_IE_INCORRECT");
}

TEST(ScanCommand, ReadsHttpOnAnyPortAndNeverHalfASuci) {
  const Folder folder;
  const std::string body = R"({"supiOrSuci":"suci-0-001-01-0-0-0-0000000002"})";
  const std::string capture =
      capture_of(folder, "-T 50000,3306",
                 {http2_post(concat("/nudm-ueau/v1/", null_suci, "/x")), http2_frame(0, 0, body.substr(0, 40)),
                  http2_frame(0, 1, body.substr(40)), "GET /v1/suci-0-001-01-0-0-0-0000000003 HTTP/1.1\r\n\r\n"});
  EXPECT_EQ(frames_and_supis(run_sidf({"scan", "--json", capture}).out),
            (std::vector<std::string>{"1 imsi-001010123456789", "3 imsi-001010000000002", "4 imsi-001010000000003"}));
}

TEST(ScanCommand, ReadsTheRadioSideTheCardRadiusAndTunnels) {
  const Folder folder;
  const auto packet = [](const std::string& hex) { return std::string(as_text(from_hex(hex))); };
  const auto found_in = [&](const std::string& capture) {
    return frames_and_supis(run_sidf({"scan", "--json", "--key", scan_key_a, capture}).out);
  };
  const std::vector<std::string> one = {"1 imsi-001010123456789"};
  for (const char* name :
       {"mac-nr-dlt149", "mac-nr-udp9999", "f1ap-dlt154", "simtrace", "radius-username", "n2-flannel"})
    EXPECT_EQ(found_in(concat(finder_inputs, name, ".pcap")), one) << name;

  // As an exported PDU: the name of its dissector, the end of the tags, and the frame without the file's headers.
  const std::string mac = file_text(concat(finder_inputs, "mac-nr-dlt149.pcap")).substr(40);
  EXPECT_EQ(found_in(capture_of(folder, "-l 252", {packet("000c00047564700000000000") + mac})), one);
}

TEST(ScanCommand, SaysOnceWhatItPassesOver) {
  const Folder folder;
  const std::string cut = "7e 00 41 79 00 0d 01 00 f1 10 f0 ff 00 00 10 32\nnext event\n";
  const Outcome log = run_sidf({"scan"}, "start\n" + cut + cut);
  EXPECT_EQ(count_of(log.err, "passed over"), 1);
  EXPECT_HAS(log.err, "-:2: passed over a Registration Request: the NAS message is cut short");
  EXPECT_LACKS(log.err, "GUTI");

  const Outcome snapped = run_sidf({"scan", concat(finder_inputs, "n2-snaplen.pcap")});
  EXPECT_HAS(snapped.err, ":frame 1: passed over the ends of packets: the capture's snapshot length");
  const std::string record = "\x17\x03\x03\x01\x01 and so on";
  for (const auto& [headers, what] : {std::pair{"-l 160", "a link type for private use"},
                                      {"-u 40000,4997", "UERANSIM's radio link"},
                                      {"-T 40000,443", "TLS"}}) {
    const Outcome outcome = run_sidf({"scan", capture_of(folder, headers, {record, record})});
    EXPECT_HAS(outcome.err, concat(":frame 1: passed over ", what));
    EXPECT_EQ(count_of(outcome.err, "passed over"), 1);
  }
}

TEST(ScanCommand, SaysWhatToInstallAndShowsProgressOnATerminal) {
  const Outcome outcome = run({"env", "PATH=/nonexistent", SIDF_PROGRAM, "scan", registrations_capture});
  EXPECT_EQ(outcome.code, 2);
  EXPECT_HAS(outcome.err, "apt install tshark");
  // The line is drawn from a tenth of a second on, so the pipe stays open until it has been.
  const Folder folder;
  folder.write("feed",
               concat("cat ", registrations_capture, "; until grep -q 'SUCIs, 0 refused' screen; do sleep 0.05; done"));
  folder.shell(concat("script -qfc 'sh feed | ", scan_with_keys, "- >found' screen"));
  EXPECT_HAS(file_text(folder.path("screen")), "SUCIs, 0 refused");
  EXPECT_EQ(lines_of(file_text(folder.path("found"))).size(), 3);
}

}  // namespace
}  // namespace sidf::test

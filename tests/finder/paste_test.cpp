#include "finder/paste.hpp"

#include "finder/both_ways.hpp"
#include "finder/verdict.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"
#include "support/seeded.hpp"

namespace sidf::test {
namespace {

using namespace finder;

using PasteTable = std::vector<std::pair<std::string, std::string>>;

// The null scheme throughout, since it is there that a wrong reading goes unnoticed.
const std::string short_suci = "suci-0-208-93-0-0-0-00007488";
const std::string short_octets = "0102f839f0ff000000004788";
const std::string short_supi = "imsi-2089300007488";
const std::string short_request = "7e004179000c" + short_octets + "2e04f070f070";

std::string as_spaced_hex(std::string_view text) {
  std::string hex;
  for (const char& c : text) hex += to_hex(as_bytes({&c, 1})) + " ";
  return hex;
}

/// Checks the cases of a file in tests/finder/inputs, whose README explains their members.
void check_collected(const char* name, int count) {
  const std::string file = file_text(concat(SIDF_SOURCE_DIR "/tests/finder/inputs/", name));
  for (int row = 0; row < count; ++row) {
    const auto member = [&](const char* member_name) {
      return json_at(file, concat("/cases/", row, "/", member_name));
    };
    const std::string text = member("text");
    ASSERT_NE(text, "");
    const std::string outcome = agreed_outcome(text);
    if (!is_supi(outcome)) {
      EXPECT_TRUE(member("mayRefuse") == "true" || member("supi") == "null") << member("name") << ": " << outcome;
    } else if (member("mayWarn") == "true") {
      EXPECT_EQ(read_paste(text, {}).warning, may_be_cut) << member("name");
      EXPECT_EQ(findings_of_scan(text).at(0).sighting.warning, may_be_cut) << member("name");
    } else {
      EXPECT_EQ(outcome, member("supi")) << member("name");
    }
  }
}

TEST(Paste, OpensNoCollectedInputWrongly) {
  check_collected("misread.json", 24);
  check_collected("unsound.json", 13);
}

TEST(Paste, OpensTheCollectedPastes) {
  const std::string file = file_text(SIDF_SOURCE_DIR "/tests/finder/inputs/pastes.json");
  for (int row = 0; row < 12; ++row) {
    const std::string text = json_at(file, concat("/cases/", row, "/paste"));
    EXPECT_EQ(agreed_outcome(text), json_at(file, concat("/cases/", row, "/supi")));
    EXPECT_NE(read_paste(text, {}).recognised, "") << text;
  }
}

TEST(Paste, LeavesEachVectorItsResultBareAndWrapped) {
  const auto keys = vector_keys();
  for (const Case& row : vector_cases()) {
    Deconcealment strict;
    resolve(*keys, row.suci, strict);
    const Paste paste = read_paste(row.suci, {});
    EXPECT_EQ(paste.fault, strict.parsed ? MaybeFault() : strict.fault) << row.name;
    EXPECT_EQ(paste.suci, strict.parsed ? row.suci : "") << row.name;
    const std::string bare(trim(row.suci));
    for (const std::string& text :
         {'"' + bare + '"', "[amf] UE [" + bare + "] is new", R"({"suci": ")" + bare + "\"}"}) {
      if (row.status != 200) {
        EXPECT_FALSE(agreed_outcome(text).starts_with("imsi-") || agreed_outcome(text).starts_with("nai-")) << text;
      } else if (!row.name.starts_with("NAS SUPI format 5") && !row.name.ends_with("no prefix")) {
        EXPECT_EQ(agreed_outcome(text), row.supi) << text;
      }
    }
  }
}

TEST(Paste, GivesTheResultsThatTheManualShows) {
  int examples = 0;
  for (const std::string& line : lines_of(file_text(SIDF_SOURCE_DIR "/docs/pastes.md"))) {
    const std::size_t end = std::min(line.find("` | opens:"), line.find("` | refused:"));
    if (end == std::string::npos) continue;
    ++examples;
    const std::string outcome = agreed_outcome(line.substr(3, end - 3));
    EXPECT_EQ(is_supi(outcome) ? outcome : "", line.substr(end).starts_with("` | opens") ? short_supi : "") << line;
  }
  EXPECT_EQ(examples, 7);
}

TEST(Paste, NamesWhatHeldTheIdentity) {
  const PasteTable holders = {
      {short_request, "a Registration Request"},
      {"7e01a1b2c3d405" + short_request, "a Registration Request"},
      {"7e02a1b2c3d405" + short_request, "a Registration Request"},
      {"7e004571000c" + short_octets, "a Deregistration Request"},
      {"7e005c000c" + short_octets, "an Identity Response"},
      {"7e04a1b2c3d4007e005e770009151100000000000000710018" + short_request, "a Security Mode Complete"},
      {"710018" + short_request, "a NAS message container"},
      {"000f4048000005005500020001002600"
       "1918" +
           short_request + "0079000f4002f839",
       "a Registration Request"},
      {"000c" + short_octets, "an identity with its length"},
      {"0c" + short_octets, "an identity with its length"},
      {"77000c" + short_octets, "an identity with its length"},
      {"A10C" + short_octets, "a card's answer to GET IDENTITY"},
      {"A1810C" + short_octets + " 90 00", "a card's answer to GET IDENTITY"}};
  for (const auto& [text, holder] : holders) {
    EXPECT_EQ(agreed_outcome(text), short_supi) << text;
    EXPECT_EQ(read_paste(text, {}).recognised, holder) << text;
  }
}

TEST(Paste, ReadsDumpsAsTheToolsPrintThem) {
  const Folder folder;
  const std::string nai = "type1.rid0.schid0.userid" + std::string(70, 'a') + "@example.com";
  const PasteTable files = {{std::string(as_text(from_hex(short_request))), short_supi},
                            {std::string(as_text(from_hex("0102f839f0ff00003132333435"))), "imsi-208931323334353"},
                            {"\x11" + nai, "nai-" + std::string(70, 'a') + "@example.com"},
                            {R"({"supiOrSuci":")" + short_suci + "\"}", short_supi}};
  for (const auto& [content, supi] : files) {
    folder.write("octets", content);
    const std::string printed = folder.shell(
        "for tool in xxd 'xxd -g1 -u' 'xxd -c8' 'xxd -p' 'xxd -i' 'hexdump -C' hexdump 'od -x' 'od -tx1' "
        "'od -Ax -tx1z' 'od -Ad -tx1' 'od -v -An -tx1' 'od -v -An -tu1'; do $tool octets; printf '\\036'; done");
    for (std::string_view rest = printed; !rest.empty();) {
      const std::string dump(consume_until(rest, '\036'));
      EXPECT_EQ(agreed_outcome(dump), supi) << dump;
    }
  }
}

TEST(Paste, ReadsOctetsInEachNotation) {
  // NOLINTBEGIN(bugprone-suspicious-missing-comma): dumps take several lines
  for (const char* text : {
           "\t0x0000:  7e00 5c00 0c01 02f8 39f0 ff00 0000 0047  ~.\\.....9......G\n\t0x0010:  88    .",
           "NAS-PDU (17 bytes):\r\n0000  7e 00 5c 00 0c 01 02 f8  39 f0 ff 00 00 00 00 47   ~.\\..... 9......G\r\n0010 "
           " 88  .",
           "0000 - 7e 00 5c 00 0c 01 02 f8-39 f0 ff 00 00 00 00 47   ~.\\.....9......G\n0010 - 88      .",
           "0000: 7e005c00 0c0102f8 39f0ff00 00000047   ~.\\.....9......G\n0010: 88     .",
           "0000\u00a0 \x1b[1;32m7e00\x1b[0m\u00a05c00 0c01 02f8 39f0 ff00 0000 0047  eaten by markup\n0010  88  .",
           "0050   01 02 f8 39 f0 ff 00 00\n0058   00 00 47 88",
           "static const unsigned char pkt15[12] = {\n0x01, 0x02, 0xf8, 0x39, 0xf0, 0xff, 0x00, 0x00, /* ...9.... */\n"
           "0x00, 0x00, 0x47, 0x88 /* ..G. */\n};",
           "[]byte{0x1, 0x2, 0xf8, 0x39, 0xf0, 0xff, 0x0, 0x0, 0x0, 0x0, 0x47, 0x88}",
           "MobileIdentity5GS:{Iei:0 Len:12 Buffer:[1 2 248 57 240 255 0 0 0 0 71 136]}",
           "[1, 2, -8, 57, -16, -1, 0, 0, 0, 0, 71, -120]",
           "new byte[] {0x01, 0x02, (byte) 0xf8, 0x39, (byte) 0xf0, (byte) 0xff, 0, 0, 0, 0, 0x47, (byte) 0x88};",
           R"(b'\x01\x02\xf89\xf0\xff\x00\x00\x00\x00G\x88')",
           R"(bytearray(b'~\x00\\\x00\x0c\x01\x02\xf89\xf0\xff\x00\x00\x00\x00G\x88'))",
           "\"\\x01\\x02\\xf8\\x39\\xf0\\xff\\x00\\x00\\x00\\x00\" \\\n\"\\x47\\x88\"",
           R"(\x01\x02\xf8\x39\xf0\xff\x00\x00\x00\x00\x47\x88)",
           R"(identity: "\001\002\3709\360\377\000\000\000\000G\210")",
           "new byte[] {1, 2, (byte) 0xf8, 0x39, (byte) 0xf0, (byte) 0xff, 0, 0, 0, 0, 0x47, (byte) 0x88};",
           "<Buffer 01 02 f8 39 f0 ff 00 00 00 00 47 88>",
           "<Buffer 7e 00 5c 00 0c 01 02 f8 39 f0 ff 00 00 00 00 47 88>",
           "7e 0 5c 0 c 1 2 f8 39 f0 ff 0 0 0 0 47 88 ",
           "7e 00 5c 000c 01 02f839 f0ff 00 00 00004788",
           "nas7e005c000c0102f839f0ff000000004788",
           "pdu_a7e005c000c0102f839f0ff000000004788",
           "It sent 01 02 f8 39 f0 ff 00 00 00 00 47 88.",
           "'0102F839F0FF000000004788'O",
           "L9: 7e 00 5c 00 0c 01 02 f8\nL10: 39 f0 ff 00 00 00 00 47\nL11: 88",
           "1500ms 7e 00 5c 00 0c 01 02 f8\n1503ms 39 f0 ff 00 00 00 00 47\n1507ms 88",
           "amf.log:98:7e 00 5c 00 0c 01 02 f8 39 f0 ff 00 00 00 00 47\namf.log-99-88",
           "fgBcAAwBAvg58P8A\nAAAAR4g=",
           "fgBcAAwBAvg58P\n8AAAAAR4g=",
           "     44 7e 00 5c 00 0c 01 02 f8\n     45 39 f0 ff 00 00 00 00 47\n     46 88",
           "    52\t7e 00 5c 00 0c 01 02 f8\n    53\t39 f0 ff 00 00 00 00 47\n    54\t88",
           "0102f839f0ff000000004788\nDec 24 08:50:31 core amf: started",
           "01-02-F8-39-F0-FF-00-00-00-00-47-88",
           "nAS-PDU '7E005C000C0102F839F0FF000000004788'H",

           "12:00:01 [nas] identity 0102f839f0ff000000004788 received",

           "\xef\xbb\xbf"
           "0102f839f0ff000000004788",
       }) {
    EXPECT_EQ(agreed_outcome(text), short_supi) << text;
  }
  // NOLINTEND(bugprone-suspicious-missing-comma)
}

// These are the differences that docs/pastes.md lists.
TEST(Paste, DiffersFromAScanOnlyWhereTheUserHasSaidThatItIsASuci) {
  for (const char* text : {"UE [0-208-93-0-0-0-00007488] is new", R"({"Buffer":"AQL4OfD/AAAAAEeI"})"}) {
    EXPECT_EQ(outcome_of_paste(text), short_supi) << text;
    EXPECT_EQ(supis_of_scan(text), "") << text;
  }
  for (const char* text : {"id 011300140000000021436587 seen", "id 0121f354f0ff000021436587 seen"}) {
    EXPECT_TRUE(outcome_of_paste(text).ends_with("12345678")) << text;
    EXPECT_EQ(supis_of_scan(text), "") << text;
  }
}

TEST(Paste, ReadsRowsThatLookLikeLineNumbersOrBrackets) {
  EXPECT_EQ(agreed_outcome("10:20:30,008 000c   01 00 26 00 1a 19 7e 00 41 79 00 0d\n"
                           "10:20:30,009 0018   01 02 f8 39 00 00 00 00 22 23 01 48\n10:20:30,010 0024   36 2e 04"),
            "imsi-208932232108463");
  EXPECT_EQ(agreed_outcome(" 8 0000: 7e 00 5c 00 0d 01 00 f1\n 9 0008: 10 f0 ff 00 00 81 85 10\n10 0010: 11 62"),
            "imsi-001011858011126");
  EXPECT_EQ(agreed_outcome("> 01:02:f8:59:00:00:00:00\n> 02:81:55:52"), "imsi-2089520185525");
  EXPECT_EQ(agreed_outcome("> 00000000: 0199 f907 f0ff 0000 5054 3028            ........PT0("), "imsi-9997005450382");
}

TEST(Paste, FindsAWrittenSuciAndItsEnd) {
  const std::string bob = "nai-bob@example.com";
  const PasteTable pastes = {
      {"The UE sent " + short_suci + ".", short_supi},
      {short_suci + ",", short_supi},
      {"«" + short_suci + "»", short_supi},
      {"UE " + short_suci + "。", short_supi},
      {"<td>" + short_suci + "<br>", short_supi},
      {"id=" + short_suci + "|ran=5", short_supi},
      {concat(R"({"a":")", std::string(300, 'z'), " UE ", short_suci, R"( is new"})"), short_supi},
      {"type1.rid0.schid0.useridbob@example.com registered", bob},
      {"UE [suci-1-example.com-0-0-0-a%41b] is new", "nai-a%41b@example.com"},
      {"**" + short_suci + "**", short_supi},
      {"“" + short_suci + "”", short_supi},
      {"POST /nudm-ueau/v1/" + short_suci + "/auth-events 201", short_supi},
      {"| 201 | " + short_suci + " 201 Created", short_supi},
      {"UE " + short_suci + "\n03/14 09:26:53 next line", short_supi},
      {R"({"log":"{\"suci\":\")" + short_suci + R"(\"}\n"})", short_supi},
      {"\x1b[01;31m\x1b[Ksuci\x1b[m\x1b[K-0-208-93-0-0-0-0000\x1b[31m7488\x1b[0m", short_supi},
      {"?id=suci%2D0%2D208%2D93%2D0%2D0%2D0%2D00007488&x=1", short_supi},
      {concat(short_suci, " is ", short_octets, " in ", short_request), short_supi},
      {concat(std::string(suci_a).insert(80, "\r\n"), "\n"), vector_supi},
      {"/v1/suci-1-example.com-0-0-0-bob/security-information", bob},
      {"/v1/suci-1-example.com-0-0-0-a%2Fb/x", "nai-a/b@example.com"},
      {"GET /x?suci=suci-1-example.com-0-0-0-bob&y=1", bob},
      {"'suci-1-example.com-0-0-0-o'brien'", "nai-o'brien@example.com"},
      {R"("suci-1-example.com-0-0-0-zo\u00eb\/7")", "nai-zoë/7@example.com"},
      {"User-Name = type1.rid0.schid0.useridbob@example.com, NAS-Port = 1", bob},
      {"/v1/type1.rid0.schid0.useridbob%40example.com/x", bob},
      {"UE [example.com!type1.rid0.schid0.useridbob@visited.example]", bob},
      {"<id>type1.rid0.schid0.useridbob@example.com</id>", bob},
      {"UE [nai-1-" + to_hex(as_bytes("type1.rid0.schid0.useridbob@example.com")) + "]", bob}};
  for (const auto& [text, supi] : pastes) EXPECT_EQ(agreed_outcome(text), supi) << text;
}

TEST(Paste, NamesTheCauseOfARefusal) {
  const std::string other_octets = "0102f839f0ff000000004798";
  const std::string concealed = "017224100071011e" + std::string(suci_a).substr(21);
  const PasteTable causes = {
      {"7e02a1b2c3d405c1d2e3f4a5b6", "is ciphered"},
      {"7e004179000bf202f839cafe0000000001", "5G-GUTI"},
      {"UE context [5g-guti-20893cafe0000000001]", "5G-GUTI"},
      {"7e004c100007f4fe0000000001", "5G-S-TMSI"},
      {"7e00572d107fd887a888a0711e2bf090b3e83ecc41", "carries no SUCI"},
      {"7e004179000c0102f839f0ff0000000047", "cut short"},
      {"000c0102f839f0ff0000000047", "not as long as"},
      {"A10C" + short_octets + "6985", "status is no success"},
      {"0000  7e 00 5c 00 0c 01\n000c  ff 00 00 00 00 47 88", "missing or damaged"},
      {"0000  00 00 00 00\n*\nfff0  01 02 f8 39", "missing or damaged"},
      {concat(short_suci, " ", suci_a), "two different SUCIs"},
      {concat(short_suci, ",", suci_a), "two different SUCIs"},
      {concat("[", short_suci, "] [suci-0-1]"), "two different SUCIs"},
      {short_request + "\n7e005c000c" + other_octets, "two different SUCIs"},
      {short_octets + "\n" + other_octets, "two different SUCIs"},
      {concealed + "\n" + concealed.substr(0, concealed.size() - 1) + "0", "two different SUCIs"},
      {"home.example!\ntype1.rid0.schid0.useridbob@visited.example", "decorated"},
      {std::string(suci_a).substr(21), "lacks the MCC, MNC, routing indicator, protection scheme and key id"},
      {std::string(suci_b).substr(21), "scheme output alone"},
      {"the UE did not register", "no SUCI was found"},
      {std::string(max_paste, ' ') + "[" + short_suci + "]", "longer than 64 KiB"}};
  for (const auto& [text, cause] : causes) EXPECT_HAS(agreed_outcome(text), cause) << text.substr(0, 200);
}

TEST(Paste, NeverOpensPartOfASuci) {
  const std::string head = "suci-0-208-93-0-0-0-00007";
  std::vector<std::string> broken = {
      head + "...",
      head + "…",
      head + "***",
      head + "xxx",
      head + "\u200b488",
      head + "%00488",
      concat(R"({"a":")", std::string(300, 'z'), " UE ", head),
      concat(R"({"a":")", std::string(5000, 'z'), R"(","suci":")", head),
      "len=25 " + as_spaced_hex("\x11type1.rid0.schid0.useridbob7@example.com"),
      "UE " + head + "\nanother line\n48812",
      head + "\\n488",

      "suci-1-example.com-0-0-0-john doe",
      R"("suci-1-example.com-0-0-0-john doe")",
      R"("suci-1-example.com-0-0-0-a\"b")",
      "suci-1-example.com-0-0-0-a@b",
      "suci-1-example.com-0-0-0-a..b",
      "{Suci:suci-1-example.com-0-0-0-bob}",
      "type1.rid0.schid0.useridbob@exam ple.com",
      "type1.rid0.schid0.useridbob@exam_ple.com",
      "type1.rid0.schid0.useridbob@example.com@other",
      "0102f839f0ff00000000478",
      "0102f839f0ff0000000047zz",
      "01 02 f8 39 f0 ff 00 00 00 00 47 8",
      "01 02 f8 39 f0 ff 00 00 00 00 47 ...",
      "0102f839f0ff0000000047…",
      "{0x01, 0x02, 0xf8, 0x39, 0xf0, 0xff, 0x00, 0x00, 0x00, 0x00, 0x47, 0xZZ}",
      "0x01, 0x02, 0xf8, 0x39, 0xf0, 0xff, 0x00, 0x00, 0x00, 0x00, 0x47,",
      "[1 2 248 57 240 255 0 0 0 0 71 300]",
      R"(b'\x01\x02\xf89\xf0\xff\x00\x00\x00\x00G)",
      "0000  01 02 f8 39 f0 ff 00 00 00 00 47 zz",
      "0000  01 02 f8 39 f0 ff 00 00 00 00 47  8z",
      "0000  01 02 f8 39 f0 ff 00 00 00 00 47\n...",
      "[0, 12, 1, 2, 248, 57, 240, 255, 0, 0, 0, 0, 71, 1…]",
      "0000000 0201 39f8 fff0 0000 0000 0047",
      "7e 00 41 79 00 0d\n01 02 f8 39 f0 ff 00 00 00 00 47",
      "type1.rid0.schid0.useridbob@example.c…",
      "17," + head + "\n488,ok,3",
      "0x00: 7e 00 5c 00 ?? 01 02 f8 39 f0 ff 00 00 02 88 12\n0x10: 47 08",
      "[1 2 248 57 33 255 0 0 64 0 87 32 6 [truncated]",
      "Buffer:[126 0 92 0 13 1 2 248 57 33 255 0 0 64 0 87 32 6",
      "[126, 0, 65, 121, 0, 12, 1, 2, -8, 89, 33, -1, 0, 0, 105, 80, 96, 1\n04, 46, 2, -32, -32]",
      "[0, 2\n8, 126, 0, 65, 121, 0, 12, 1, -103, -7, 7, -16, -1, 0, 0, -128, 8\n1, 0, 1, 46, 2, 0, 0]",
      "98:7e 00 41 79 00 0c 01 02 f8 59 00 00 00 00 07 50\n99-07 0#### 01 00 2e 04 f0 f0",
      "999: 7E 00 5C 00 0D 01 02 F8 1000- 39 00 00 00 00 80 05 06\n1001- 00 46",
      "<td>" + head + ">",
      "**" + head + "*****",
      "UE type1.rid0.schid0.useridbob@corp.**** is new",
      "0x7e, 0x00, 0x5c, 0x00, 0x0c, 0x01, 0x02, 0xf8,\n0x59, 0x00, 0x00, 0x00, 0x00, 0x92, 0x57, 0x09,\n0\nx30",
      R"(b'~\x00Ay\x00\r\x01\x02\xf89\x00\x00\x00\x00P\x96v\t [truncated])",
      "     98 7e 00 5c 00 0c 01 02 f8 59 00 00 00 00 04 76 03\n     99$",
      "XXXX0:f1:10:00:00:00:00:90:54:66:92:55",
      "0000: 7e 00 5c 00 0c 01 13 00 14 21 ff 00 00 03 99 04\n00 [truncated]",
      "7e004179000b" + short_octets.substr(0, 22) + "22"};
  for (int octet = 0; octet < 256; ++octet) {
    const std::string whole = head + static_cast<char>(octet) + "488";
    if (!is_digit(static_cast<char>(octet)))
      broken.insert(broken.end(), {whole, "UE [" + whole + "] is new", "id " + whole});
  }
  for (const std::string& text : broken) EXPECT_FALSE(is_supi(agreed_outcome(text))) << printable(text);
}

TEST(Paste, TakesNoMarginForOctetsAndNoOctetsForAMargin) {
  const PasteTable pastes = {
      // A row is wrapped.
      {"0x00: 01 02 f8 39 00 00 00 00\n0x08: 80\n 40 50 50", "imsi-2089308040505"},
      {"> 00000000: 0113 0014 21ff 0000  ....!...\n> 00000008: 5630\n 9400 f8         V0...", "imsi-310410650349008"},
      {"00000000: 0113 0014 0000 0000  ........\n00000008: 5970 6009 \nf5         Yp`..", "imsi-310410950706905"},
      {"2025-03-04T10:20:30.000036963Z 01:13:00:14:21:ff:00:00:36:\n23:82:05", "imsi-31041063322850"},
      {"1200:01:99:f9:07:f0:ff:00:00:82:50:\n93:92", "imsi-9997028053929"},
      {"7:01:00:f1:10:00:00:00:00:\n07:21:70:22", "imsi-0010170120722"},
      {"[126 0 65 121 \n0 13 1 0 241 16 240 \n255 0 0 22 112 101 1\n05 8 46 4 240 240 24\n0 240]",
       "imsi-001016107569680"},
      {"b'~\\x00Ay\\x00\\\nr\\x01\\x99\\xf9\\x07\\x00\\x00\\x00\\x00\\x15 \\x02\\x03\\xf1\\x10\\x01\\x00'",
       "imsi-99970510220301"},
      {"    48\t01 02 f8 39 f0 ff 00 00 69 14 05 42 \n72", "imsi-208939641502427"},
      {"amf.log:48:{\namf.log:49:  0x01, 0x13, 0x00, 0x14, 0xf0, 0xff, 0x00, 0x\n00,\n"
       "amf.log:50:  0x04, 0x73, 0x93, 0x66,\namf.log:51:};",
       "imsi-31041040373966"},
      {"POST /nudm-ueau/v\n1/suci-0-208-95-12-0-0-26\n6599316/security-information", "imsi-20895266599316"},
      {"> 01:13:00:14:00:00:00:00\n> 18\n:00:46:08:f4", "imsi-310410810064804"},
      {"48 {\n49   0x01, 0x02, 0xf8, 0x59, 0x21,\n 0xff, 0x00, 0x00, 0x50, 0x64, 0x14, 0x70,\n   50 };",
       "imsi-2089505464107"},
      // A margin is wrapped.
      {"9:7e 00 5c 00 0c 01 02 f8 59 21 ff 00 00 79 28 06\n10...", "imsi-2089597826050"},
      {"      7     0000: 01 02 f8 39 f0 ff 00 00\n      8     00\n08: 08 87 04 14", "imsi-2089380784041"},
      {"1200:0x00: 7e 00 5c 00 0c 01 02 f8 39 00 00 00 00 17 68 31\n12\n01-0x10: 14", "imsi-2089371861341"},
      {"Mar 04 10:20:30 amf: 0000000 01 02 f8 59 21 ff 00 00\nMar 04 10:20\n:30 amf: 0000010 08 01 25 00 33",
       "imsi-208958010520033"},
      {"[ 1235.000] 7e 00 41 79 00 0c 01 00\n[ 1235.001] f1 10 f0 ff 00 00 14 68 00\n[ 12\n35.002] 65 10 01 00",
       "imsi-0010141860056"},
      // Two numbered lines are joined.
      {" 7 {\n 8   0x01, 0x02, 0xf8, 0x39, 0x21, 0xff, 0x00, 0x00, 0x52, 0x05, 0x82, 0x08,   9 };",
       "imsi-2089325502880"},
      {" 8 0x7e, 0x00, 0x5c, 0x00, 0x0c, 0x01, 0x00, 0xf1, 0x10, 0x21, 0xff, 0x00, 0x00, 0x90, 0x51, 0x37,  9 0x93,\n"
       "10 };",
       "imsi-0010109157339"},
      {"48:    0000: 7e 00 5c 00 0c 01 13 00 14 21 ff 00 00 80 38 55 49-    0010: 06", "imsi-31041008835560"},
      {"  1200\t0113001421ff0000   1201\t36033101", "imsi-31041063301310"},
      // The start is lost or masked.
      {"49:    0010: 52 37 f2 10 01 00", "imsi-20895532125732"},
      {"[ 1235.200000] 01:02####59:00:00:00:00:89:50:47:39:03", "imsi-208959805749330"},
      {"{\n  0x7e, 0x00, 0x5c, 0x00<redacted>0c, 0x01, 0x99, 0xf9, 0x07, 0x21, 0xff, 0x00, 0x00, 0x04, 0x26, 0x10,\n"
       "  0x50,\n};",
       "imsi-9997040620105"}};
  for (const auto& [text, supi] : pastes) {
    const std::string outcome = agreed_outcome(text);
    EXPECT_TRUE(outcome == supi || !outcome.starts_with("imsi-")) << outcome << " from\n" << text;
  }
}

TEST(Paste, RefusesRowsThatAreOutOfOrderAndSaysWhy) {
  const std::string first = "0000  7e 00 41 79 00 0d 01 00 f1 10 f0 ff 00 00 10 32\n";
  const std::string own = "0010  54 76 98 2e 04 f0 f0 f0 f0\n";
  const std::string other = "0010  99 88 77 2e 04 f0 f0 f0 f0\n";
  for (const std::string& text :
       {concat(own, first, other), concat("0010  54\n", first, other), concat(first, first, other, own)})
    EXPECT_HAS(agreed_outcome(text), "out of order") << text;

  // A scan sees only passages of these, and must still know how the rows began.
  std::string in_order;
  std::string reversed;
  for (int count = 0; count < 1500; ++count) {
    const bool is_other_message = count % 500 > 200;
    in_order += (is_other_message ? "0000  11 22 33 44 55 66 77 88 11 22 33 44 55 66 77 88\n" : first) + own;
    if (!is_other_message) reversed += own + first;
  }
  const auto findings = findings_of_scan(in_order);
  EXPECT_EQ(std::count_if(findings.begin(), findings.end(), [](const Finding& one) { return !one.sighting.doubt; }),
            603);
  EXPECT_EQ(supis_of_scan(reversed), "");
}

TEST(Paste, JoinsNoRowToACutItemSinceNoTagCoversTheMcc) {
  std::string rest;
  for (const std::uint8_t octet : from_hex("10f0ff0101" + std::string(suci_a).substr(21)))
    rest += concat(" ", unsigned{octet}, ",");
  EXPECT_EQ(agreed_outcome("126, 0, 92, 0, 53, 1, 114, 36,\n" + rest), vector_supi);
  EXPECT_FALSE(is_supi(agreed_outcome("126, 0, 92, 0, 53, 1, 114, 3>\n" + rest)));
}

TEST(Paste, LosesNoSuciOnAStrayLineBetweenTheRowsOfAnother) {
  const std::string octets = "7e005c0035017224100071011e" + std::string(suci_a).substr(21);
  const auto findings = findings_of_scan(concat(octets.substr(0, 64), "\nUE [", short_suci, "]\n", octets.substr(64)));
  ASSERT_EQ(findings.size(), 2);
  EXPECT_EQ(findings[0].sighting.kind, Sighting::Kind::unread);
  EXPECT_EQ(findings[1].sighting.suci, short_suci);
}

TEST(Paste, WarnsOfAShortImsiUnlessALengthCountsItOrItIsAllThatWasGiven) {
  const std::string twelve_digits = "suci-0-208-93-0-0-0-0000748";
  for (const std::string& text :
       {"UE " + twelve_digits, "[" + twelve_digits + "]", std::string("id 0102f839f0ff0000000047f8")})
    EXPECT_EQ(read_paste(text, {}).warning, may_be_cut) << text;
  for (const std::string& text :
       {twelve_digits, "UE " + short_suci, std::string("7e005c000c0102f839f0ff0000000047f8")}) {
    EXPECT_FALSE(read_paste(text, {}).fault) << text;
    EXPECT_EQ(read_paste(text, {}).warning, "") << text;
  }
}

TEST(Paste, ReadsADecodersListOfFieldsOnlyIfItHasATag) {
  const auto list = [](std::string_view scheme, std::string_view output) {
    return concat(R"({"mcc": "274", "mnc": "012", "routingIndicator": "0", "protectionSchemeId": )", scheme,
                  R"(, "homeNetworkPublicKeyId": )", scheme, R"(, "schemeOutput": ")", output, "\"}");
  };
  EXPECT_EQ(agreed_outcome(list("1", std::string(suci_a).substr(21))), vector_supi);
  EXPECT_HAS(agreed_outcome(list("0", "10325476")), "list of fields");
  EXPECT_EQ(findings_of_scan(list("0", "10325476")).at(0).sighting.kind, Sighting::Kind::unread);
}

TEST(Paste, ReadsANaiWhoseMarksAreAllEscaped) {
  for (const char* text : {R"(id type1\u002erid0\u002eschid0\u002euseridbob\u0040example\u002ecom next)",
                           "id type1%2Erid0%2Eschid0%2Euseridbob%40example%2Ecom next"})
    EXPECT_EQ(agreed_outcome(text), "nai-bob@example.com") << text;
}

TEST(Paste, TurnsAReadersExceptionIntoASightingThatWasPassedOver) {
  const auto sightings = guarded([]() -> std::vector<Sighting> { throw std::out_of_range("substr"); });
  ASSERT_EQ(sightings.size(), 1);
  EXPECT_EQ(sightings[0].kind, Sighting::Kind::unread);
  EXPECT_EQ(sightings[0].doubt, reader_failed);
}

TEST(Paste, ScansOrdinaryOctetsInSilence) {
  for (const char* text :
       {"dns[] = {0x20, 0x01, 0x48, 0x60, 0x48, 0x60, 0x00, 0x00, 0, 0, 0, 0, 0, 0, 0x88, 0x88};",
        "20 01 48 60 48 60 00 00 00 00 00 00 00 00 88 88", "2001:4860:4860:0000:0000:0000:0000:8888",
        "{0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x00, 0x00, 0x01}", "01 00 00 00 00 00 00 00 00 00 00 00",
        "[1 2 3 4 5 6 7 8 9 10 11 12]", "01 00 01 00 00 00 00 00 10 00 00 00 ff ff"})
    EXPECT_TRUE(findings_of_scan(text).empty()) << text;
}

TEST(Paste, FindsNothingInChanceOctets) {
  Seeded random(14);
  for (int round = 0; round < 2000; ++round) {
    const std::string text = concat("digest ", to_hex(random.bytes(9 + random.below(60))), " is wrong");
    EXPECT_FALSE(is_supi(agreed_outcome(text))) << text;
  }
}

}  // namespace
}  // namespace sidf::test

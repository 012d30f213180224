#include "base/base64.hpp"
#include "base/json_text.hpp"
#include "base/text_decoder.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

std::string decoded_octet_by_octet(const std::string& input) {
  SecretBytes out;
  TextDecoder decoder;
  for (const char& c : input) decoder.decode(as_bytes({&c, 1}), out);
  decoder.finish(out);
  EXPECT_EQ(out, decode_text(as_bytes(input)));
  return std::string(as_text(out));
}

TEST(TextDecoder, GivesTheSameTextForEachEncoding) {
  const std::string windows = "one\r\ntwo\rthree\n";
  const std::string plain = "one\ntwo\nthree\n";
  for (const std::string& input : {windows, "\xef\xbb\xbf" + windows, utf16(windows, false), utf16(windows, true),
                                   utf16(windows, false).substr(2), utf16(windows, true).substr(2)}) {
    EXPECT_EQ(decoded_octet_by_octet(input), plain);
  }
}

TEST(TextDecoder, ReadsBeyondAscii) {
  const auto decode_hex = [](std::string_view hex) {
    return decoded_octet_by_octet(std::string(as_text(from_hex(hex))));
  };
  EXPECT_EQ(decode_hex("fffeeb00ac203dd800de"), "ë€😀");
  EXPECT_EQ(decode_hex("fffe0000eb00000000f60100"), "ë😀");
  EXPECT_EQ(decode_hex("feff0061d83d0062"), "a\uFFFDb");
  EXPECT_EQ(decode_hex("fffe610062"), "a\uFFFD");
  EXPECT_EQ(decode_hex("61efbb80efbbbf62ef"),
            "a\xef\xbb\x80"
            "b\xef");
}

TEST(Text, RefusesInvalidUtf8) {
  for (const char* bad : {"\xc0\xaf", "\xe0\x80\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82", "\x80"})
    EXPECT_FALSE(is_utf8(bad));
  EXPECT_TRUE(is_utf8("zoë €\xf4\x8f\xbf\xbf"));
}

TEST(Text, StaysTextInLogsAndJson) {
  EXPECT_EQ(printable("a\nb\x1b[2Jë\xff\xc2\x9b"), "a\\x0ab\\x1b[2Jë\\xff\\xc2\\x9b");
  const std::string hostile = "\"\\\n\x01ë";
  std::string json = R"({"text":)";
  append_json_string(json, hostile);
  EXPECT_EQ(json_at(json + "}", "/text"), hostile);
}

TEST(Base64, ReadsBothAlphabetsWithOrWithoutPadding) {
  for (const char* text : {"+/8A/w==", "-_8A_w", "+/8A\n/w=="})
    EXPECT_EQ(to_hex(decode_base64(text).value()), "fbff00ff");
  for (const char* text : {"", "a", "ab=c", "ab!c"}) EXPECT_FALSE(decode_base64(text));
}

}  // namespace
}  // namespace sidf::test

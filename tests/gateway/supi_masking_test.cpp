#include "gateway/supi_masking.hpp"

#include "support/samples.hpp"

namespace sidf::test {
namespace {

std::string masked(std::string_view supi, std::string text) {
  SupiMask(supi, "SUCI").apply(text);
  return text;
}

TEST(SupiMask, FindsAnImsiWithOrWithoutItsPrefix) {
  EXPECT_EQ(masked(vector_supi, "[imsi-274012001002086] IMSI%2D274012001002086 /274012001002086. imsi-274012001002087"),
            "[SUCI] SUCI /SUCI. imsi-274012001002087");
}

TEST(SupiMask, FindsANaiHoweverItIsEscaped) {
  for (const char* written :
       {"nai-a/&%ë😀@example.com", "a/&%ë😀@EXAMPLE.com", "nai-a%2F%26%25%C3%AB%F0%9F%98%80%40example.com",
        "nai-a%2f&%25%c3%ab%f0%9f%98%80@example.com",
        "nai-a%252F%2526%2525%25C3%25AB%25F0%259F%2598%2580%2540example.com",
        R"(nai-a\/\u0026%\u00EB\ud83d\ude00@example.com)", "nai-a&#47;&amp;%&#235;😀@example.com"}) {
    EXPECT_EQ(masked("nai-a/&%ë😀@example.com", concat("<", written, ">")), "<SUCI>") << written;
  }
  EXPECT_EQ(masked("nai-%25%25@x", "nai-%25%25@x nai-%2525%2525%40x"), "SUCI SUCI");
}

}  // namespace
}  // namespace sidf::test

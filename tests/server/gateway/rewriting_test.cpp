#include "server/gateway/rewriting.hpp"

#include "support/samples.hpp"

namespace sidf::test {
namespace {

using namespace server;

TEST(Ueau, FindsASuciInAnyForm) {
  for (const std::string suci :
       {null_suci, "SUCI-broken", "0-001-01-0-0-0-1", "type1.rid0.broken", "0102f839f0ff000000004788"}) {
    const auto found = find_suci_in_path("/nudm-ueau/v1/" + suci + "/x?y=/z");
    ASSERT_TRUE(found) << suci;
    EXPECT_EQ(found->suci, suci);
    EXPECT_EQ(found->with_identity("a/b"), "/nudm-ueau/v1/a%2Fb/x?y=/z");
  }
  EXPECT_EQ(find_suci_in_path("/nudm-ueau/v1/%73uci-a%2Fb%zz%41").value().suci, "suci-a/b%zzA");
}

TEST(Ueau, LeavesOtherPathsAlone) {
  for (const char* path :
       {"/nudm-ueau/v1/imsi-001010000000001/auth-events", "/nudm-ueau/v1/nai-suci-1@x/y",
        "/nudm-ueau/v1/001010000000001", "/nudm-sdm/v2/suci-0-001-01-0-0-0-1/am-data", "/nudm-ueau/v1/", "/"}) {
    EXPECT_FALSE(find_suci_in_path(path)) << path;
  }
}

TEST(Ueau, AddsTheSupiOnlyToAResultThatLacksIt) {
  const auto with_supi = [](const std::string& body) {
    Message answer{.body = body};
    const bool is_result = complete_result(answer, "imsi-1", "0");
    return concat(is_result ? "" : "no result: ", answer.body);
  };
  EXPECT_EQ(with_supi(R"({"authInd":false })"), R"({"authInd":false ,"supi":"imsi-1"})");
  EXPECT_EQ(with_supi("{\"authType\":\"A\",\"n\": 1.50, \"x\":{\"supi\":\"{\"}}\n"),
            "{\"authType\":\"A\",\"n\": 1.50, \"x\":{\"supi\":\"{\"},\"supi\":\"imsi-1\"}\n");
  EXPECT_EQ(with_supi(R"({"supi":"imsi-2","authType":"A"})"), R"({"supi":"imsi-2","authType":"A"})");
  for (const std::string body : {"{}", R"({"x":{"authType":"A"}})", R"({"authType":null})", R"({"authType":["A"]})",
                                 R"([{"authType":"A"}])", R"({"authType":"A"}})", "", "{", "text"})
    EXPECT_EQ(with_supi(body), "no result: " + body);
}

}  // namespace
}  // namespace sidf::test

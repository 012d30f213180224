#include "server/sbi/request_body.hpp"

#include "support/samples.hpp"

namespace sidf::test {
namespace {

using namespace server;

std::string suci_or_cause(std::string body) {
  std::vector<std::string_view> sucis;
  const auto problem = server::read_suci_body(body, sucis);
  return std::string(problem ? problem->cause : sucis.at(0));
}

TEST(RequestBody, FindsTheSuciAmongOtherMembers) {
  for (const char* body :
       {R"({"suci":"a/b"})", " {\n\"suci\" : \"a/b\" }\r\n", R"({"su\u0063i":"a\/b"})",
        R"({"x":{"suci":"no"},"suci":"a/b","y":[1,"suci",null]})", "\xef\xbb\xbf{\"suci\":\"a/b\"}"}) {
    EXPECT_EQ(suci_or_cause(body), "a/b") << body;
  }
}

TEST(RequestBody, NamesWhatIsWrong) {
  for (const char* body :
       {"", "[]", "\"suci\"", "7", R"({"suci":"a")", R"({"suci":"a"}x)", R"({"suci":"a","suci":"b"})",
        "{\"suci\":\"\xff\"}", "{\"suci\":\"a\nb\"}", R"({"suci":"a","n":1e999})"}) {
    EXPECT_EQ(suci_or_cause(body), "INVALID_MSG_FORMAT") << body;
  }
  EXPECT_EQ(suci_or_cause(std::string(R"({"suci":"a"})") + '\0' + "x"), "INVALID_MSG_FORMAT");
  EXPECT_EQ(suci_or_cause(R"({"x":{"suci":"a"}})"), "MANDATORY_IE_MISSING");
  for (const char* value : {"null", "1", R"(["a"])", R"({"suci":"a"})"})
    EXPECT_EQ(suci_or_cause(concat(R"({"suci":)", value, "}")), "MANDATORY_IE_INCORRECT");
}

TEST(RequestBody, AllowsADepthOf32) {
  const auto nested = [](std::size_t depth) {
    return concat(R"({"suci":"a","x":)", std::string(depth - 1, '['), std::string(depth - 1, ']'), "}");
  };
  EXPECT_EQ(suci_or_cause(nested(32)), "a");
  EXPECT_EQ(suci_or_cause(nested(33)), "INVALID_MSG_FORMAT");
}

TEST(RequestBody, KeepsABatchInOrderAroundElementsThatAreNoStrings) {
  std::string body = R"({"sucis":["a",1,["x"],"",{"y":"z"},"b"],"other":["c"]})";
  std::vector<std::string_view> sucis;
  ASSERT_FALSE(server::read_batch_body(body, sucis));
  EXPECT_EQ(sucis, (std::vector<std::string_view>{"a", "", "", "", "", "b"}));
  EXPECT_EQ(sucis[2].data(), nullptr);
  EXPECT_NE(sucis[3].data(), nullptr);
}

}  // namespace
}  // namespace sidf::test

// The UDM's assurance tests of TS 33.514 4.2.1, which a tester sends to Nudm_UEAuthentication.
#include "support/mock_server.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

class Assurance : public testing::Test {
 protected:
  Http2Message authenticate(std::string_view suci) const {
    return Http2Client(server.gateway())
        .call(request("POST", concat("/nudm-ueau/v1/", suci, "/security-information/generate-auth-data"), "{}"));
  }

  static std::string vector_named(std::string_view name) {
    for (const Case& row : vector_cases()) {
      if (row.name == name) return row.suci;
    }
    throw std::out_of_range("no such vector");
  }

  MockServer udm{[](const Http2Message&) { return reply(200, R"({"authType":"5G_AKA"})"); }};
  Folder folder;
  Server server{folder, concat(lab_config(), "refuse: [uncompressed_points]\n",
                               "gateway: {listen: 127.0.0.1:0, upstream: 'http://127.0.0.1:", udm.port(), "'}")};
};

TEST_F(Assurance, TheAnswerHoldsTheSupiUnderEachScheme) {
  for (const char* suci : {"suci-0-274-012-0-0-0-001002086", suci_a, suci_b})
    EXPECT_EQ(json_at(authenticate(suci).body, "/supi"), vector_supi) << suci;
}

TEST_F(Assurance, APointOffTheCurveGives403) {
  // Without `refuse`, which would stop an uncompressed point for its form alone.
  ASSERT_TRUE(server.reload(
      concat(lab_config(), "gateway: {listen: 127.0.0.1:0, upstream: 'http://127.0.0.1:", udm.port(), "'}")));
  for (const char* name : {"P-256 point off the curve", "P-256 x with no y"})
    expect_problem(authenticate(vector_named(name)), 403, "INVALID_SCHEME_OUTPUT");
  // A failed tag gives the same answer, so only the log shows that the point was checked.
  EXPECT_TRUE(eventually([&] { return count_of(server.log(), "it is no point of the curve") == 2; })) << server.log();
  EXPECT_EQ(udm.requests().size(), 0);
}

TEST_F(Assurance, AnUncompressedPointGives403) {
  expect_problem(authenticate(vector_named("Profile B, uncompressed point")), 403, "INVALID_SCHEME_OUTPUT");
}

}  // namespace
}  // namespace sidf::test

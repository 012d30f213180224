#include "server/access/tokens.hpp"

#include "base/errors.hpp"
#include "server/sbi/problem.hpp"
#include "support/credentials.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

using namespace server;

constexpr const char* our_instance = "5c1f0c1e-8f3b-4d0a-9d57-0b1c2d3e4f50";

class Tokens : public testing::Test {
 protected:
  Tokens() { make_signing_key(folder, "ec", "EC"); }

  TokenVerifier verifier(const std::string& file, bool allow_empty_audience = false) const {
    std::vector<std::string> warnings;
    return {read_jwt_keys(as_bytes(file_text(folder.path(file))), warnings), {our_instance, allow_empty_audience}};
  }

  std::string es256(const std::string& claims, const std::string& header = "") const {
    return bearer(folder.path("ec.key"), "ES256", claims, header);
  }

  static int status(TokenVerifier& checker, const std::string& authorization, std::int64_t now = 1000) {
    Caller caller;
    const auto refusal = checker.check(authorization, now, caller);
    if (!refusal) return 200;
    Response response;
    refuse_token(response, *refusal, caller, "sidf.test");
    return response.status;
  }

  Folder folder;
};

TEST_F(Tokens, TheKeyDecidesTheAlgorithm) {
  make_signing_key(folder, "rsa", "RSA");
  make_signing_key(folder, "other", "EC");
  folder.shell("openssl req -x509 -key rsa.key -subj /CN=nrf -out rsa.crt");
  auto rsa = verifier("rsa.crt");
  auto ec = verifier("ec.pub");
  const auto by_rsa = [&](const char* algorithm, const std::string& header = "") {
    return bearer(folder.path("rsa.key"), algorithm, good_claims, header);
  };
  EXPECT_EQ(status(rsa, by_rsa("RS256")), 200);
  EXPECT_EQ(status(rsa, by_rsa("RS512")), 200);
  EXPECT_EQ(status(ec, es256(good_claims)), 200);
  EXPECT_EQ(status(rsa, by_rsa("RS384")), 401);
  EXPECT_EQ(status(rsa, by_rsa("RS256", R"({"alg":"RS512"})")), 401);
  EXPECT_EQ(status(rsa, by_rsa("RS256", R"({"alg":"HS256"})")), 401);
  EXPECT_EQ(status(rsa, es256(good_claims)), 401);
  EXPECT_EQ(status(ec, es256(good_claims, R"({"alg":"RS256"})")), 401);
  EXPECT_EQ(status(ec, es256(good_claims, R"({"alg":"ES256","crit":["x"]})")), 401);
  EXPECT_EQ(status(ec, bearer(folder.path("other.key"), "ES256", good_claims)), 401);
  EXPECT_EQ(status(ec, concat("Bearer ", base64url(R"({"alg":"none"})"), ".", base64url(good_claims), ".")), 401);
  EXPECT_EQ(status(ec, concat("Bearer ", base64url(R"({"alg":"ES256"})"), ".", base64url(good_claims), ".",
                              base64url(std::string(64, '\0')))),
            401);
  for (const char* broken : {"", "Bearer ", "Basic YTpi", "Bearer a.b.c", "Bearer ..", "Bearer e30.e30.e30.e30"})
    EXPECT_EQ(status(ec, broken), 401) << broken;
  EXPECT_THROW(verifier("ec.key"), SetupError);
}

TEST_F(Tokens, ClaimsMustFit) {
  auto checker = verifier("ec.pub");
  const auto with = [&](const std::string& audience, const std::string& scope,
                        const std::string& times = R"(,"exp":2000)") {
    return es256(concat(R"({"aud":)", audience, R"(,"scope":)", scope, times, "}"));
  };
  const std::string udm = R"("UDM")";
  const std::string ueid = R"("nudm-ueid")";
  EXPECT_EQ(status(checker, with(concat(R"(["x",")", our_instance, "\"]"), ueid)), 200);
  EXPECT_EQ(status(checker, with(concat("\"", our_instance, "\""), ueid)), 200);
  for (const char* audience : {R"("AUSF")", R"(["x"])", "[]", "null", R"("")"})
    EXPECT_EQ(status(checker, with(audience, ueid)), 401) << audience;
  for (const char* scope : {R"("nudm-ueau")", R"("nudm-ueid2")", R"("")", "7"})
    EXPECT_EQ(status(checker, with(udm, scope)), 403) << scope;
  for (const char* times : {"", R"(,"exp":"2000")", R"(,"exp":1000)", R"(,"exp":2000,"nbf":1001)"})
    EXPECT_EQ(status(checker, with(udm, ueid, times)), 401) << times;
  auto lenient = verifier("ec.pub", true);
  EXPECT_EQ(status(lenient, with(R"("")", ueid)), 200);
  EXPECT_EQ(status(lenient, with("null", ueid)), 401);
}

TEST_F(Tokens, AreVerifiedOnceAndRememberedUntilTheyExpire) {
  auto checker = verifier("ec.pub");
  const std::string token = es256(R"({"aud":"UDM","scope":"nudm-ueid","exp":2000})");
  Caller caller;
  EXPECT_FALSE(checker.check(token, 1000, caller));
  EXPECT_EQ(status(checker, token, 1999), 200);
  EXPECT_TRUE(checker.check(token, 2000, caller));
  EXPECT_EQ(status(checker, token, 2000), 401);
  EXPECT_EQ(checker.signatures_checked(), 1);

  make_signing_key(folder, "next", "EC");
  EXPECT_TRUE(verifier("next.pub").check(token, 1000, caller)) << "a memo must not outlive its key";
}

TEST_F(Tokens, MemoryIsBounded) {
  auto checker = verifier("ec.pub");
  const auto key = read_private_key(folder.path("ec.key"));
  const auto numbered = [&](std::size_t n) {
    return signed_bearer(*key, "ES256", concat(R"({"aud":"UDM","scope":"nudm-ueid","exp":)", 2000 + n, "}"), "");
  };
  const std::string first = numbered(0);
  ASSERT_EQ(status(checker, first), 200);
  for (std::size_t n = 1; n <= TokenVerifier::most_remembered; ++n) ASSERT_EQ(status(checker, numbered(n)), 200);
  const std::uint64_t checked = checker.signatures_checked();
  EXPECT_EQ(status(checker, first), 200);
  EXPECT_EQ(checker.signatures_checked(), checked + 1);
}

}  // namespace
}  // namespace sidf::test

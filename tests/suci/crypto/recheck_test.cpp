// crypto_mb's X25519 is wrong for some points, so a SUCI that fails with its secret is checked with a second library.
#include "suci/crypto/symmetric.hpp"
#include "support/preload.hpp"
#include "support/server.hpp"

namespace sidf::test {
namespace {

constexpr const char* disagreements = "sidf_backend_disagreements_total";
constexpr const char* miscalculated = "error crypto_mb miscalculated";

bool reports_backend(const Server& server, std::string_view name) {
  return count_of(http1(server.ops(), "GET", "/metrics").body, concat("backend=\"", name, "\"")) == 1;
}

/// Sends the cases in one request, so that they fill vectors.
void expect_batch_answers(const Server& server, const std::vector<Case>& cases) {
  const std::string body = Http2Client(server.sbi()).call(request("POST", batch_path, batch_body(cases))).body;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const bool valid = cases[i].status == 200;
    EXPECT_EQ(json_at(body, concat("/results/", i, valid ? "/supi" : "/error/cause")),
              valid ? cases[i].supi : cases[i].cause)
        << cases[i].name;
  }
}

Bytes secret_under_key_a(ByteView point) {
  const auto key = x25519_kem().import_private_key(from_hex(private_a), Backend::openssl);
  Bytes secret(32);
  Decapsulation item{key.get(), point, secret};
  decapsulate_all({&item, 1});
  EXPECT_EQ(item.status, KemStatus::ok);
  return secret;
}

/// A valid Profile A SUCI with a chosen ephemeral key. Making one takes the home network's private key.
Case case_with_point(const std::string& point) {
  Bytes derived(64);
  X963Kdf(Hash::sha256).derive(secret_under_key_a(from_hex(point)), from_hex(point), derived);
  const ByteView keys = derived;
  Bytes ciphertext(5);
  CounterCipher(Cipher::aes128_ctr32).apply(keys.first(16), keys.subspan(16, 16), from_hex("1032547698"), ciphertext);
  const Tag tag = Authenticator(Mac::hmac_sha256).tag(keys.last(32), ciphertext);
  return {point, concat("suci-0-001-01-0-1-1-", point, to_hex(ciphertext), to_hex(tag)), "imsi-001010123456789"};
}

TEST(Backends, OpenTheSucisWithContrivedPointsThatCryptoMbMiscalculates) {
  if (fastest_backend() != Backend::crypto_mb) GTEST_SKIP() << "the CPU cannot run crypto_mb, or the build lacks it";
  // The points u = 2^(8n) - 1, of which crypto_mb gets 2^88 - 1 wrong.
  std::vector<Case> cases;
  for (std::size_t n = 1; n <= 30; ++n)
    cases.push_back(case_with_point(std::string(2 * n, 'f') + std::string(64 - 2 * n, '0')));
  const Folder folder;
  const Server server(folder, lab_config());
  EXPECT_TRUE(reports_backend(server, "crypto_mb"));
  expect_batch_answers(server, cases);
  ASSERT_GT(server.metric(disagreements), 0) << "no point struck the fault; this crypto_mb may have been mended";
  EXPECT_TRUE(server.logs(miscalculated));
  EXPECT_FALSE(reports_backend(server, "crypto_mb"));
}

#ifdef SIDF_FAULTY_CRYPTO_MB  // a build without crypto_mb has no use for the stand-in

constexpr const char* vector_computed = "stand-in: a vector";

std::vector<std::string> with_crypto_mb_wrong_at(const std::string& point) {
  std::vector<std::string> prefix = with_preload(SIDF_FAULTY_CRYPTO_MB);
  prefix.insert(prefix.begin(), {"env", "WRONG_POINT=" + point});
  return prefix;
}

/// The X25519 point of a Profile A or hybrid SUCI comes before five octets of ciphertext and the tag.
std::string point_in(const Case& row) { return row.suci.substr(row.suci.size() - 2 * (32 + 5 + 8), 64); }

/// The name of the back end that takes over: lib25519, or OpenSSL in a build without it.
std::string second_library() { return std::string(backend_name(Backend::lib25519)); }

TEST(FaultyCryptoMb, AWrongSecretIsCaughtAndEndsItsUseEvenAfterAReload) {
  for (const std::uint8_t key_id : {std::uint8_t{1}, std::uint8_t{5}}) {  // Profile A, and the hybrid
    SCOPED_TRACE(concat("key ", key_id));
    const std::vector<Case> cases = distinct_cases(11, {key_id}, 3);
    const Folder folder;
    Server server(folder, lab_config(), with_crypto_mb_wrong_at(point_in(cases[4])));
    EXPECT_TRUE(reports_backend(server, "crypto_mb"));
    expect_batch_answers(server, cases);
    EXPECT_EQ(server.metric(disagreements), 1);
    EXPECT_TRUE(server.logs(miscalculated));
    EXPECT_TRUE(reports_backend(server, second_library()));

    const std::size_t vectors = count_of(server.log(), vector_computed);
    expect_batch_answers(server, cases);
    ASSERT_TRUE(server.reload(lab_config()));
    expect_batch_answers(server, cases);
    EXPECT_EQ(count_of(server.log(), vector_computed), vectors);
    EXPECT_EQ(server.metric(disagreements), 1);
    EXPECT_EQ(count_of(server.log(), miscalculated), 1);
    EXPECT_TRUE(reports_backend(server, second_library()));
  }
}

TEST(FaultyCryptoMb, AForgeryIsNoDisagreement) {
  const std::vector<Case> cases = distinct_cases(16, {1}, 2);
  const Folder folder;
  const Server server(folder, lab_config(), with_crypto_mb_wrong_at(point_in(cases[0])));
  const std::size_t vectors = count_of(server.log(), vector_computed);
  expect_batch_answers(server, cases);
  EXPECT_EQ(count_of(server.log(), vector_computed), vectors + 2) << "crypto_mb must not check itself";
  EXPECT_EQ(server.metric(disagreements), 0);
  EXPECT_TRUE(reports_backend(server, "crypto_mb"));
}

TEST(FaultyCryptoMb, ACommandGivesTheSupiAndSaysWhatHappened) {
  const Folder folder;
  const std::vector<Case> cases = distinct_cases(4, {1});
  std::vector<std::string> command = with_crypto_mb_wrong_at(point_in(cases[2]));
  command.insert(command.end(), {SIDF_PROGRAM, "deconceal", "-c", folder.write("sidf.yaml", lab_config()), "-"});
  std::string lines;
  for (const Case& row : cases) lines += row.suci + "\n";
  const Outcome outcome = run(command, lines);
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_HAS(outcome.out, cases[2].supi);
  EXPECT_HAS(outcome.err, "crypto_mb miscalculated");
}

TEST(FaultyCryptoMb, TheSelfTestAlreadyEndsTheUseOfOneThatIsAlwaysWrong) {
  const Folder folder;
  const Server server(folder, lab_config(), with_crypto_mb_wrong_at("all"));
  EXPECT_HAS(server.log(), "crypto back end " + second_library());
  EXPECT_TRUE(server.logs(miscalculated));
  expect_batch_answers(server, distinct_cases(9, {1}));
}

#endif

}  // namespace
}  // namespace sidf::test

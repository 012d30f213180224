// Built where OpenSSL is 3.5 or later.
#include "base/errors.hpp"
#include "suci/crypto/mlkem/mlkem_kem.hpp"
#include "suci/keys/key_import.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"
#include "support/seeded.hpp"

namespace sidf::test {
namespace {

std::string decapsulated(const PrivateKey& key, ByteView ciphertext) {
  Bytes secret(32);
  Decapsulation item{&key, ciphertext, secret};
  decapsulate_all({&item, 1});
  EXPECT_EQ(item.status, KemStatus::ok);
  return to_hex(secret);
}

TEST(MlKemAndOpenSsl, TheLibrarysIsTheOneInUse) { EXPECT_EQ(&mlkem768_kem(), &openssl_mlkem768_kem()); }

TEST(MlKemAndOpenSsl, AgreeOnGoodDamagedAndRandomCiphertexts) {
  Seeded random(35);
  for (int key = 0; key < 40; ++key) {
    const Bytes seed = random.bytes(64);
    const auto ours = builtin_mlkem768_kem().import_private_key(seed, Backend::openssl);
    const auto theirs = openssl_mlkem768_kem().import_private_key(seed, Backend::openssl);
    ASSERT_EQ(to_hex(ours->public_key()), to_hex(theirs->public_key()));
    for (int round = 0; round < 50; ++round) {
      Encapsulated sent =
          (round % 2 == 0 ? builtin_mlkem768_kem() : openssl_mlkem768_kem()).encapsulate(ours->public_key());
      ASSERT_EQ(decapsulated(*ours, sent.encapsulation), to_hex(sent.secret));
      ASSERT_EQ(decapsulated(*theirs, sent.encapsulation), to_hex(sent.secret));
      sent.encapsulation[random.below(1088)] ^= static_cast<std::uint8_t>(1U << random.below(8));
      for (const Bytes& bad :
           {sent.encapsulation, random.bytes(1088), Bytes(1088, static_cast<std::uint8_t>(random.below(256)))}) {
        ASSERT_EQ(decapsulated(*ours, bad), decapsulated(*theirs, bad));
      }
    }
  }
}

TEST(MlKemAndOpenSsl, KeyFilesGoBothWays) {
  const Folder folder;
  const auto public_key_by_openssl = [&](const std::string& file) {
    return to_hex(as_bytes(folder.shell(concat("openssl pkey -in ", file, " -pubout -outform DER | tail -c 1184"))));
  };
  const auto public_key_by_us = [&](const std::string& file) {
    return to_hex(
        import_private_key(profile_of(Scheme::mlkem768), as_bytes(file_text(folder.path(file))), {}, Backend::openssl)
            ->public_key());
  };
  const std::string generate = "openssl genpkey -algorithm ML-KEM-768 -out ";
  folder.shell(generate + "default.pem");
  folder.shell(generate + "seed.pem -provparam ml-kem.output_formats=seed-only");
  folder.shell(generate + "expanded.pem -provparam ml-kem.output_formats=priv-only");
  EXPECT_EQ(public_key_by_us("default.pem"), public_key_by_openssl("default.pem"));
  EXPECT_EQ(public_key_by_us("seed.pem"), public_key_by_openssl("seed.pem"));
  EXPECT_THROW(public_key_by_us("expanded.pem"), SetupError);
  for (const std::string scheme : {"mlkem768", "mlkem768-x25519"}) {
    const Outcome made = run_sidf({"keygen", "--scheme", scheme, "-o", folder.path(scheme)});
    EXPECT_HAS(made.out, "public key: " + public_key_by_openssl(scheme));
  }
}

}  // namespace
}  // namespace sidf::test

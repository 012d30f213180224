#include "suci/crypto/hash.hpp"
#include "suci/crypto/mlkem/mlkem768.hpp"
#include "support/samples.hpp"
#include "support/seeded.hpp"

namespace sidf::test {
namespace {

TEST(MlKem, DecapsulatesWhatItEncapsulatesAndRejectsTheRestImplicitly) {
  Seeded random(203);
  for (int round = 0; round < 50; ++round) {
    const Bytes seed = random.bytes(mlkem::seed_size);
    const SecretBytes key = mlkem::expand_seed(seed);
    Bytes ciphertext(mlkem::ciphertext_size);
    Bytes sent(32);
    Bytes received(32);
    mlkem::EncapsulationKey(mlkem::encapsulation_key_in(key)).encapsulate(random.bytes(32), ciphertext, sent);
    const mlkem::DecapsulationKey receiver(key);
    receiver.decapsulate(ciphertext, received);
    ASSERT_EQ(received, sent);

    ciphertext[random.below(ciphertext.size())] ^= 1;
    Bytes rejection(32);
    digest(Hash::shake256, {ByteView(seed).last(32), ciphertext}, rejection);
    receiver.decapsulate(ciphertext, received);
    ASSERT_EQ(received, rejection);
  }
}

TEST(MlKem, CompressesEveryCoefficientAsTheStandardRounds) {
  constexpr int q = 3329;
  for (int value = -32768; value <= 32767; ++value) {
    mlkem::Polynomial f{};
    f[0][0] = static_cast<std::int16_t>(value);
    std::array<std::uint8_t, mlkem::encoded_size(10)> out{};
    mlkem::compress<10>(f, out);
    const int reduced = (value % q + q) % q;
    ASSERT_EQ(out[0] | out[1] << 8, (2 * 1024 * reduced + q) / (2 * q) % 1024) << value;
  }
}

TEST(MlKem, RefusesAPublicKeyThatIsNotReduced) {
  const SecretBytes key = mlkem::expand_seed(Bytes(mlkem::seed_size));
  Bytes public_key;
  append(public_key, mlkem::encapsulation_key_in(key));
  EXPECT_TRUE(mlkem::is_encapsulation_key(public_key));
  public_key[0] = 0x01;  // the first coefficient becomes q
  public_key[1] = 0x0d;
  EXPECT_FALSE(mlkem::is_encapsulation_key(public_key));
}

}  // namespace
}  // namespace sidf::test

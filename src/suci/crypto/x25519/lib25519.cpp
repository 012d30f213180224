#include "suci/crypto/x25519/lib25519.hpp"

#include <lib25519.h>

#include <algorithm>
#include <array>

namespace sidf {
namespace {

using Octets25519 = std::array<std::uint8_t, lib25519_nPbatch_POINTBYTES>;

/// lib25519 leaves copies of the scalar in its stack frames, which reach 6 KiB below the caller's. This function is not
/// inlined, so that its own frame lies where those did.
[[gnu::noinline, gnu::no_sanitize_address]] void wipe_stack_below() {
  std::array<std::uint8_t, std::size_t{16} * 1024> frames;
  wipe(frames.data(), frames.size());
}

class Lib25519Key final : public PrivateKey {
 public:
  Lib25519Key(ByteView raw, ByteView public_key)
      : PrivateKey({public_key.begin(), public_key.end()}), scalar_(raw.begin(), raw.end()) {}

  void decapsulate(DecapsulationBatch batch) const override {
    Wiped<std::array<Octets25519, max_batch>> scalars;
    Wiped<std::array<Octets25519, max_batch>> secrets;
    std::array<Octets25519, max_batch> peers{};
    for (std::size_t i = 0; i < batch.size(); ++i) {
      std::ranges::copy(static_cast<const Lib25519Key*>(batch[i]->key)->scalar_, scalars[i].begin());
      std::copy_n(batch[i]->encapsulation.begin(), peers[i].size(), peers[i].begin());
    }
    lib25519_nPbatch(secrets[0].data(), scalars[0].data(), peers[0].data(), std::ssize(batch));
    wipe_stack_below();
    for (std::size_t i = 0; i < batch.size(); ++i) {
      std::ranges::copy(secrets[i], batch[i]->secret.begin());
      batch[i]->status = equal_in_constant_time(secrets[i], Octets25519{}) ? KemStatus::zero_secret : KemStatus::ok;
    }
  }

 private:
  SecretBytes scalar_;
};

}  // namespace

bool built_with_lib25519() { return true; }

std::unique_ptr<PrivateKey> lib25519_key(ByteView raw, std::unique_ptr<PrivateKey> on_openssl) {
  return std::make_unique<Lib25519Key>(raw, on_openssl->public_key());
}

}  // namespace sidf

// Each stage of a request by itself. items_per_second counts SUCIs, so lanes and single calls compare directly.
#include <benchmark/benchmark.h>
#include <openssl/ec.h>
#include <openssl/obj_mac.h>

#include <algorithm>
#include <filesystem>

#include "base/file.hpp"
#include "base/text.hpp"
#include "server/sbi/request_body.hpp"
#include "suci/crypto/mlkem/mlkem_kem.hpp"
#include "suci/crypto/multi_buffer.hpp"
#include "suci/crypto/p256/point.hpp"
#include "suci/crypto/x25519/lib25519.hpp"
#include "suci/identity/forms.hpp"
#include "suci/keys/asn1_key.hpp"
#include "suci/scheme/profile.hpp"

namespace sidf {
namespace {

using namespace server;

using benchmark::State;

constexpr std::size_t sample_count = 256;

/// A fresh key, and distinct SUCIs for it.
struct Samples {
  explicit Samples(Scheme scheme) : profile(profile_of(scheme)), raw_key(profile.kem().generate_private_key()) {
    PublicKey key{{1, scheme}};
    append(key.octets, profile.kem().import_private_key(raw_key, Backend::openssl)->public_key());
    for (std::size_t i = 0; i < sample_count; ++i) {
      sucis.push_back(*conceal(concat("imsi-00101", 1000000000 + i), {key}));
      texts.push_back(*format_suci(sucis.back(), SuciForm::service_string));
    }
  }

  ByteView encapsulation(std::size_t index) const {
    const ByteView output = sucis[index % sample_count].output;
    return output.first(profile.kem().encapsulation_size(output));
  }

  const Profile& profile;
  SecretBytes raw_key;
  std::vector<Suci> sucis;
  std::vector<std::string> texts;
};

/// `step(n)` handles `width` SUCIs from number n on, and says whether that went right.
template <typename Step>
void measure(State& state, std::size_t width, const Step& step) {
  std::size_t next = 0;
  while (state.KeepRunning()) {
    if (!step(next % sample_count)) return state.SkipWithError("a wrong result");
    next += width;
  }
  state.SetItemsProcessed(static_cast<std::int64_t>(next));
}

void read_json(State& state) {
  std::string body = concat(R"({"suci":")", Samples(Scheme::profile_a).texts[0], "\"}");
  std::vector<std::string_view> sucis;
  measure(state, 1, [&](std::size_t) { return !server::read_suci_body(body, sucis); });
}

void read_text(State& state) {
  const Samples samples(Scheme::profile_a);
  Suci suci;
  measure(state, 1, [&](std::size_t n) { return !read_suci(samples.texts[n], {}, suci); });
}

void decompress_with_openssl(State& state) {
  const Samples samples(Scheme::profile_b);
  const Handle<EC_GROUP, EC_GROUP_free> group(EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1));
  const Handle<EC_POINT, EC_POINT_free> point(EC_POINT_new(group.get()));
  const Handle<BN_CTX, BN_CTX_free> scratch(BN_CTX_new());
  measure(state, 1, [&](std::size_t n) {
    return EC_POINT_oct2point(group.get(), point.get(), samples.encapsulation(n).data(), p256_compressed_size,
                              scratch.get()) == 1;
  });
}

void decompress(State& state) {
  const Samples samples(Scheme::profile_b);
  measure(state, 1, [&](std::size_t n) { return decode_p256_point(samples.encapsulation(n)).has_value(); });
}

void decapsulate(State& state, Scheme scheme, const Kem* kem, Backend backend, std::size_t width) {
  const Samples samples(scheme);
  const auto key = kem->import_private_key(samples.raw_key, backend);
  Bytes secrets(width * kem->secret_size());
  std::vector<Decapsulation> items(width);
  measure(state, width, [&](std::size_t n) {
    for (std::size_t i = 0; i < width; ++i) {
      items[i] = {key.get(), samples.encapsulation(n + i),
                  MutableBytes(secrets).subspan(i * kem->secret_size(), kem->secret_size())};
    }
    decapsulate_all(items);
    return items.back().status == KemStatus::ok;
  });
}

void derive_check_and_decrypt(State& state, Scheme scheme) {
  const Samples samples(scheme);
  X963Kdf kdf(samples.profile.hash);
  Authenticator mac(samples.profile.mac);
  CounterCipher cipher(samples.profile.cipher);
  const Bytes secret(32, 1);
  Bytes keys(cipher.key_size() + CounterCipher::block_size + Authenticator::key_size);
  Bytes text(5);
  measure(state, 1, [&](std::size_t n) {
    kdf.derive(secret, samples.encapsulation(n), keys);
    cipher.apply(keys, ByteView(keys).subspan(cipher.key_size()), text, text);
    return mac.tag(ByteView(keys).last(Authenticator::key_size), text) != Tag{};
  });
}

void library_batch(State& state, Scheme scheme) {
  const Samples samples(scheme);
  const auto file = std::filesystem::temp_directory_path() / concat("sidf-bench-", getpid(), ".pem");
  write_new_private_file(file, write_pem_key(samples.profile.kem(), samples.raw_key));
  const auto store = KeyStore::load(std::vector<KeyFile>{{{1, scheme}, file}});
  std::filesystem::remove(file);
  const std::vector<std::string_view> texts(samples.texts.begin(), samples.texts.end());
  measure(state, sample_count, [&](std::size_t) {
    const auto results = store->deconceal(texts);
    return std::all_of(results.begin(), results.end(), [](const auto& result) { return static_cast<bool>(result); });
  });
}

void register_stages() {
  const auto add = [](const std::string& name, auto stage, auto... arguments) {
    benchmark::RegisterBenchmark(name.c_str(), stage, arguments...)->Unit(benchmark::kMicrosecond);
  };
  add("read/json", read_json);
  add("read/suci", read_text);
  add("decompress/openssl", decompress_with_openssl);
  add("decompress/ours", decompress);
  for (const Scheme scheme : {Scheme::profile_a, Scheme::profile_b}) {
    const Profile& profile = profile_of(scheme);
    add(concat("agree/", profile.name, "/openssl"), decapsulate, scheme, &profile.kem(), Backend::openssl,
        vector_lanes);
    if (scheme == Scheme::profile_a && built_with_lib25519()) {
      add("agree/A/lib25519", decapsulate, scheme, &profile.kem(), Backend::lib25519, vector_lanes);
      add("agree/A/lib25519_alone", decapsulate, scheme, &profile.kem(), Backend::lib25519, std::size_t{1});
    }
    if (multi_buffer_usable())
      add(concat("agree/", profile.name, "/crypto_mb"), decapsulate, scheme, &profile.kem(), Backend::crypto_mb,
          vector_lanes);
  }
  add("mlkem/ours", decapsulate, Scheme::mlkem768, &builtin_mlkem768_kem(), Backend::openssl, std::size_t{1});
  if (openssl_has_mlkem())
    add("mlkem/openssl", decapsulate, Scheme::mlkem768, &openssl_mlkem768_kem(), Backend::openssl, std::size_t{1});
  add("symmetric/A", derive_check_and_decrypt, Scheme::profile_a);
  add("symmetric/mlkem768", derive_check_and_decrypt, Scheme::mlkem768);
  for (const Profile& profile : all_profiles()) add(concat("library/", profile.name), library_batch, profile.scheme);
}

}  // namespace
}  // namespace sidf

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  sidf::register_stages();
  return benchmark::RunSpecifiedBenchmarks() != 0 ? 0 : 1;
}

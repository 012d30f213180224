#include "suci/core/self_test.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/hex.hpp"
#include "suci/core/deconcealment.hpp"
#include "suci/scheme/envelope.hpp"

namespace sidf {
namespace {

struct KnownAnswer {
  KeyName name;
  std::string_view private_key;
  std::string_view suci;
  std::string_view supi;
};

// TS 33.501 C.4.3.1 and C.4.4.1, then a hybrid SUCI, which takes every step of both ML-KEM profiles.
constexpr std::array<KnownAnswer, 3> known_answers = {{
    {{1, Scheme::profile_a},
     "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d",
     "suci-0-274-012-0-1-1-b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9"
     "e730ef3fa87",
     "imsi-274012001002086"},
    {{2, Scheme::profile_b},
     "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda",
     "suci-0-274-012-0-2-2-039aab8376597021e855679a9778ea0b67396e68c66df32c0f41e9acca2da9b9d146a33fc2716ac"
     "7dae96aa30a4d",
     "imsi-274012001002086"},
    {{5, Scheme::mlkem768_x25519},
     "864d39873345b141c60a487055cd2bc76588274cab69eaaae527d8214fad94ae1a9cd7c1753bcae0f108da7418683ebccfac"
     "898694597ac6663dec7f228f156bd8f4b57ca631e03a152d5cd7c7aca290071c4020818f6e896fd4ad0fd2bda278",
     "suci-0-001-01-0-d-5-27f260a3e50083dbb62db6f156702e0f9a079bb0e6903d79d20e0a5d4579f480cb3c185ed818de8b"
     "5d3c7c1a1c67ba8451188a28fe732f3d1464b6f5080320281d2ba65326ca66c2eb3a880043b543a63b7f9df94449877e523e"
     "b60d273484f0ba23f01ef20a716ca5c66a4ec5cf41b58d5a84cffe8bbba0f16662d48aaa4f4be4fd0589a229d9e327653539"
     "37444ee7acf26b811072e3f472ba48b2569160f555d414566a824ff3ee4ded91c508224b4deb9627e2dc9434b0975a624e62"
     "7f6665a3e6d8683bc2cd49c7ff1a4a1d3c1395efaa33bbc83c271130b8168f7bab5100b70e15ba02b9cc4f64bc60c6b2ad68"
     "46f69921aaf9de5dcd854c1cef18dde941ad7e4e8e7b65358e789c5c69db62f85681d2d437aaff838610ab7d8bdc47072efa"
     "5dd6bfe8d12225dd6b336f0464d401bab64397d343a06051ae00b3a2b2c4ad2f2c57eae04e5bcb722436f1eb000dab84238e"
     "b1d665f0a9de6f2d613dd33aebd4f83a6dd8879d44aac7920dc2a364087c5b0366a85d3948c14ac40925cd79f5c3c2fde7c3"
     "070bfe7433d7710d70f31e800920691a81db0e8e65891aae292b4dee898cfc2d52b65183b384cc6356d953576e71820f3366"
     "42d61dfb51b6b5ed761b7ec9943996878f48fa35110b2b0d33baa17e3c1b5c5ddf9ed23c8c0c73209b1412b641e6d3d52d1a"
     "32b4c9a2f03eca75185982ad8bdd005fab9c07a73c1becc2da3704a9005b047e11137587772f22ea24d2d797c01dc22cb0df"
     "e7e27feda4dc897915859fff86fc01f422f321c00b65c188a0312fc45a70c97aca8c1f6e7c60bddea697c54581052ceea7f7"
     "3e6b84e7043e002d7ac57298efb2574ee6d91a8ec22c514057017f813a826dd035957e0181116a55ca1f421ccd09874ced60"
     "c8c89c24dbf9f6ec771eb3863ad2eccfd7c680d9d6edf5a0ee61928385f9eced48154593a8ce2c87f18c039278137dabdd1a"
     "99c9a7dc3cc1882a300fa285c73531eb559eec32aaf88dbd2298351c0de3150f7288510e34d41ff182bcd8a771c9d85bda1e"
     "5423acc7b3d639211aefc10623d0e2c8c9eb5b670a49b7ed3c607c86cc867ee668658e70269b0413f7dffb1c1bee21ee42f7"
     "cfe3cafbf6e0e974f56b3a3a0c0674e8732d00794b5adf215e7084aba4ac647798d0137d4cacfd5df09e46ac9231ed82221e"
     "80b995263304ac89575e441fd4f30812fdd76175ab3fd0dc956cf1c323fb01f6610a80716423196113cbb54e688f5497a7c9"
     "e3756b48ef8e468e91b440b2d41275c479163c811a8727ca475187fd5d54a5496083351db9bdbf6f277642d0ebd9d7b3cf60"
     "9d31e6f5ba79b2ba4d5e570b4f4d34e4c8db93db475e988deb1ac92052e8133bfa0d03148128f6fe9e42be36c6016a413db4"
     "d6b86ae46a2433ed4dcc4e1d0590200e002346792a3cbceb51f590c8207725d08bae2796639e8880fa8b7cab0553b22d66e1"
     "736fb6f417af4857f5b7a010dae80f7f32b5ce3bba5a7d90483a334cfefb607739582a6317cd54478082351ebd517e2d1d39"
     "4763e73cd5a69e48d90cf7bdd654bd7dcf31ddfc790bdddec94dd69afa7b9f6bfbf9ea7ad08d4ef7ad7c81",
     "imsi-001010123456789"},
}};

void check_known_answer(const KnownAnswer& answer, Backend backend) {
  const Profile& profile = profile_of(answer.name.scheme);
  std::vector<Key> key;
  key.emplace_back(answer.name, std::nullopt, profile.kem().import_private_key(from_hex(answer.private_key), backend),
                   "self-test");
  const KeySet keys(std::move(key), {});

  constexpr std::size_t damaged_lane = 3;
  std::string damaged(answer.suci);
  damaged.back() = damaged.back() == '0' ? '1' : '0';
  std::array<std::string_view, vector_lanes + 1> texts;
  texts.fill(answer.suci);
  texts[damaged_lane] = damaged;
  std::array<Deconcealment, texts.size()> items;
  deconceal_all(keys, texts, items);
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].supi != (i == damaged_lane ? "" : answer.supi)) {
      throw SetupError("the self-test of scheme ", profile.name, " failed on the ", backend_name(backend), " back end");
    }
  }
}

/// The known answer for ML-KEM is a hybrid SUCI, which a FIPS provider without X25519 cannot open. Such a provider
/// tests its ML-KEM itself, so a round trip is enough to test the steps around it.
void check_mlkem_round_trip(Backend backend) {
  const Profile& profile = profile_of(Scheme::mlkem768);
  const SecretBytes seed = profile.kem().generate_private_key();
  const auto key = profile.kem().import_private_key(seed, backend);
  const Bytes output = seal_envelope(profile, key->public_key(), from_hex("1032547698"));
  check_known_answer(
      {{4, profile.scheme}, to_hex(seed), "suci-0-001-01-0-c-4-" + to_hex(output), "imsi-001010123456789"}, backend);
}

}  // namespace

void run_self_test(Backend backend) {
  require_usable(KeyAlgorithm::p256);
  for (const KnownAnswer& answer : known_answers) {
    const auto parts = profile_of(answer.name.scheme).kem().parts();
    if (std::all_of(parts.begin(), parts.end(), is_usable)) check_known_answer(answer, backend);
  }
  if (is_usable(KeyAlgorithm::mlkem768) && !is_usable(KeyAlgorithm::x25519)) check_mlkem_round_trip(backend);
}

}  // namespace sidf

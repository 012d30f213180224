#include "suci/core/deconcealment.hpp"

#include "server/sbi/problem.hpp"
#include "suci/core/diagnosis.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

using namespace server;

Deconcealment deconcealed(const KeySet& keys, std::string_view text) {
  Deconcealment item;
  deconceal_all(keys, {&text, 1}, {&item, 1});
  return item;
}

int status_of(const KeySet& keys, std::string_view text) {
  const auto fault = deconcealed(keys, text).fault;
  return fault ? report::problem_for(*fault).status : 200;
}

TEST(Deconcealment, GivesEveryVectorsAnswerOnEachBackEnd) {
  ASSERT_EQ(vector_cases().size(), 101);
  std::vector<std::string_view> texts;
  for (const Case& row : vector_cases()) texts.push_back(row.suci);
  std::vector<Deconcealment> items(texts.size());
  for (const Backend backend : {Backend::openssl, Backend::lib25519, Backend::crypto_mb}) {
    if (backend > fastest_backend()) break;  // this CPU or build lacks it
    SCOPED_TRACE(backend_name(backend));
    // Reversed each time, so each item is reused for another SUCI.
    std::reverse(items.begin(), items.end());
    deconceal_all(*vector_keys(backend), texts, items);
    for (std::size_t i = 0; i < items.size(); ++i) {
      const Case& row = vector_cases()[i];
      EXPECT_EQ(items[i].supi, row.supi) << row.name;
      EXPECT_EQ(items[i].fault ? report::problem_for(*items[i].fault).cause : "", row.cause) << row.name;
    }
  }
}

TEST(Deconcealment, TheFirstFaultInTheTableDecides) {
  const auto keys = vector_keys(Backend::openssl, {{{"001", "01"}, {"0", "0017"}}, {{.realm = "example.com"}}});
  EXPECT_EQ(status_of(*keys, "suci-0-999-99-0-3-99-xx"), 400);
  EXPECT_EQ(status_of(*keys, "suci-0-999-99-0-3-99-aa"), 404);
  EXPECT_EQ(status_of(*keys, "suci-0-001-001-0-0-0-1"), 404);
  EXPECT_EQ(status_of(*keys, "suci-0-001-01-17-0-0-1"), 404);
  EXPECT_EQ(status_of(*keys, "suci-0-001-01-0017-3-99-aa"), 501);
  EXPECT_EQ(status_of(*keys, "suci-0-001-01-0017-e-4-aa"), 501);
  EXPECT_EQ(deconcealed(*keys, "suci-0-001-01-0017-c-99-a").fault->cause, Cause::unknown_key);
  EXPECT_EQ(deconcealed(*keys, "suci-1-Example.COM-9-0-0-bob").supi, "nai-bob@Example.COM");
}

TEST(Deconcealment, AConcealedMsinOfTenDigitsSettlesTheMncOfANai) {
  const auto keys = vector_keys();
  const auto as_nai = [&](const char* supi) {
    return *format_suci(*conceal(supi, {public_key_of(keys->keys()[0])}), SuciForm::nai);
  };
  EXPECT_EQ(deconcealed(*keys, as_nai("imsi-001010123456789")).supi, "imsi-001010123456789");
  EXPECT_EQ(status_of(*keys, as_nai("imsi-00101012345678")), 400);
  EXPECT_EQ(status_of(*vector_keys(Backend::openssl, {{{"001", "01"}}}), as_nai("imsi-00101012345678")), 200);
}

TEST(Deconcealment, NaiPartsOfTheWrongSizeDoNotOpen) {
  const std::string output = std::string(suci_a).substr(21);
  const auto split_at = [&](std::size_t key_end) {
    return concat("type0.rid0.schid1.hnkey1.ecckey", output.substr(0, key_end), ".cip",
                  output.substr(key_end, 74 - key_end), ".mac", output.substr(74),
                  "@5gc.mnc112.mcc274.3gppnetwork.org");
  };
  EXPECT_EQ(status_of(*vector_keys(), split_at(64)), 200);
  EXPECT_EQ(status_of(*vector_keys(), split_at(62)), 403);
}

TEST(Deconcealment, AKeyForOneNetworkWinsThereAndOnlyThere) {
  std::vector<Key> list;
  const KeyName name{1, Scheme::profile_a};
  list.emplace_back(name, std::nullopt, x25519_kem().import_private_key(Bytes(32, 1), Backend::openssl), "any");
  list.emplace_back(name, HomeNetwork{"274", "012"},
                    x25519_kem().import_private_key(from_hex(private_a), Backend::openssl), "scoped");
  const KeySet keys(std::move(list), {});
  EXPECT_EQ(deconcealed(keys, suci_a).supi, vector_supi);
  EXPECT_HAS(diagnose(keys, deconcealed(keys, std::string(suci_a).replace(7, 3, "275"))),
             "key 1 fails the tag check; key 1 for 274-012 opens it");
}

}  // namespace
}  // namespace sidf::test

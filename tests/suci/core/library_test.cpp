#include <sidf/sidf.hpp>

#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

TEST(Library, GivesEveryVectorsAnswerAloneAndInOneBatch) {
  const Folder folder;
  const std::string rows = vector_keys_yaml().substr(std::string_view("keys: ").size());
  std::vector<KeyFile> files;
  const auto keys = vector_keys();
  for (const Key& key : keys->keys()) {
    files.push_back(
        {public_key_of(key).name, folder.write(concat(key.id), json_at(rows, concat("/", files.size(), "/hex")))});
  }
  const auto store = KeyStore::load(files);
  ASSERT_TRUE(store) << store.error().detail;
  std::vector<std::string_view> texts;
  for (const Case& row : vector_cases()) texts.push_back(row.suci);
  const auto results = store->deconceal(texts);
  ASSERT_EQ(results.size(), texts.size());
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const Case& row = vector_cases()[i];
    for (const auto& result : {results[i], store->deconceal(texts[i])}) {
      EXPECT_EQ(result ? *result : "", row.supi) << row.name;
      EXPECT_EQ(!result && result.error().cause == Cause::invalid_scheme_output, row.cause == "INVALID_SCHEME_OUTPUT")
          << row.name;
    }
  }
}

TEST(Library, ReportsFailuresAsErrors) {
  const auto store = KeyStore::load(std::vector<KeyFile>{{{7, Scheme::profile_a}, "/nonexistent/key.pem"}});
  ASSERT_FALSE(store);
  EXPECT_HAS(store.error().detail, "key 7 (/nonexistent/key.pem): cannot be read");
  const PublicKey key{{1, Scheme::profile_a}, from_hex(public_a)};
  EXPECT_EQ(conceal("imsi-00101", {key}).error().cause, Cause::invalid_identity);
  EXPECT_EQ(conceal("gli-line@example.com", {key}).error().cause, Cause::invalid_identity);
  EXPECT_EQ(conceal("nai-@example.com", {key}).error().cause, Cause::invalid_identity);
  EXPECT_EQ(conceal(vector_supi, {PublicKey{key.name, Bytes(32)}}).error().cause, Cause::invalid_key);
  EXPECT_EQ(conceal(vector_supi, {PublicKey{{1, Scheme::profile_b}, key.octets}}).error().cause, Cause::invalid_key);
}

}  // namespace
}  // namespace sidf::test

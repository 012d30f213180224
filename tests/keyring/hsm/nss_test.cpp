#include "keyring/hsm/nss.hpp"

namespace sidf::test {
namespace {

TEST(NssSoftoken, ServesProfileBAcrossAReload) {
  const NssStore nss;
  const std::string config = "sbi: {listen: 127.0.0.1:0}\nkeys:\n" + nss.entry(2);
  Server server(nss.folder, config, {"env", nss.environment()});
  Http2Client client(server.sbi());
  EXPECT_EQ(json_at(client.get("/sidf/v1/keys").body, "/keys/0/publicKey"), public_b);
  EXPECT_EQ(json_at(client.deconceal(suci_b).body, "/supi"), vector_supi);
  EXPECT_FALSE(server.reload(config + nss.entry(1, "A")));
  EXPECT_HAS(server.log(), "the key on the HSM is no X25519 key");
  EXPECT_TRUE(server.reload(config));
  expect_answers(client, distinct_cases(40, {2}, 7));
  EXPECT_LACKS(server.log(), "an HSM");
}

}  // namespace
}  // namespace sidf::test

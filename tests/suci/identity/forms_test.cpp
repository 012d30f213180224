#include <sidf/suci.hpp>

#include "support/samples.hpp"

namespace sidf::test {
namespace {

std::string parse_error(std::string_view text, const std::vector<ServedNetwork>& served = {}) {
  const auto suci = parse_suci(text, served);
  return suci ? "accepted" : suci.error().detail;
}

TEST(Forms, ADecoratedNaiIsTheSuciOfItsHomeRealm) {
  for (const auto& [user, home] :
       {std::pair{"type0.rid0.schid0.userid0123456789", "5gc-nswo.mnc001.mcc001.3gppnetwork.org"},
        {"type1.rid0.schid0.userida!b", "0-home.example"}}) {
    const auto decorated = parse_suci(concat(home, "!", user, "@5gc-nswo.mnc070.mcc999.3gppnetwork.org"));
    ASSERT_TRUE(decorated) << user;
    EXPECT_TRUE(*decorated == *parse_suci(concat(user, "@", home))) << user;
  }
}

TEST(Forms, ErrorsNameTheFieldAtFault) {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"suci-0-01-01-0-0-0-1", "MCC"},
      {"suci-0-001-1-0-0-0-1", "MNC"},
      {"suci-0-001-01-x-0-0-1", "routing indicator"},
      {"suci-0-001-01-0-g-0-1", "protection scheme"},
      {"suci-0-001-01-0-1-256-aa", "key id"},
      {"suci-0-001-01-0-1-1-xy", "scheme output"},
      {"suci-0-001-01-0-0-0-1a", "MSIN"},
      {"suci-4-example.com-0-0-0-a", "SUPI type"},
      {"suci-1-exa_mple.com-0-0-0-a", "realm"},
      {"suci-1-my-lab.example-0-1-999-aa", "key id"},
      {"suci-1-example.com-0-0-0-a..b", "username"},
      {"suci-1-example.com-0-0-0-" + std::string(254, 'u'), "253"},
      {"suci-2-example.com-0-0-0-", "username"},
      {"suci-0-001-01-0-1-1-" + std::string(16384, 'a'), "16 KiB"},
      {"type1.rid0.schid16.hnkey1.outaa@example.com", "protection scheme"},
      {"type1.rid0.schid1.hnkey1.outaa@example.com", "ecckey"},
      {"type0.rid0.schid0.userid1@example.com", "realm"},
      {"type1.rid0.schid0.userida", "realm"},
      {"imsi-001010000000001", "SUPI"},
      {"0102f839faff000021", "routing indicator"},
      {"21" + to_hex(as_bytes("type2.rid0.schid0.userida@example.com")), "SUPI format"},
      {"00", "are not a SUCI"},
      {"f2", "are not a SUCI"},
      {"b2e92f836055a255837deb", "are not a SUCI"},
      {"f202f839cafe0000000001", "5G-GUTI"},
      {"4b09512430325781", "IMEI,"},
      {"f4fe0000000001", "5G-S-TMSI"},
      {"4509512430325701f0", "IMEISV"},
      {"06020000000001", "MAC address"},
      {"07020000fffe000001", "EUI-64"},
      {"home.example!type1.rid0.schid0.userida@", "realm"}};
  for (const auto& fault : faults) EXPECT_HAS(parse_error(fault.first), fault.second) << fault.first;
}

TEST(Forms, WritesTheFormsOfTheSpecifications) {
  const Suci suci = *parse_suci("suci-0-234-15-678-0-0-0999999999");
  EXPECT_EQ(*format_suci(suci, SuciForm::nai),
            "type0.rid678.schid0.userid0999999999@5gc.mnc015.mcc234.3gppnetwork.org");
  EXPECT_EQ(*format_suci(suci, SuciForm::nas_hex), "0132f45176f800009099999999");
  EXPECT_EQ(*parse_suci("0x01 32 F4 51 76 f8 00 00 90 99 99 99 99"), suci);
  EXPECT_EQ(format_suci(*parse_suci("suci-2-example.com-0-0-0-a"), SuciForm::nas_hex)->substr(0, 2), "31");
  EXPECT_EQ(format_suci(*parse_suci("suci-3-example.com-0-0-0-a"), SuciForm::nas_hex)->substr(0, 2), "21");
}

TEST(Forms, HomeNetworksSettleWhereARealmEnds) {
  const std::string text = "suci-1-example.com-0-0-0-user-1-1-1-ab";
  const ServedNetwork shorter{{.realm = "EXAMPLE.com"}};
  const ServedNetwork longer{{.realm = "example.com-0-0-0-user"}};
  EXPECT_EQ(parse_suci(text, std::vector{shorter})->scheme, 0);
  EXPECT_EQ(parse_suci(text, std::vector{longer})->scheme, 1);
  EXPECT_HAS(parse_error(text), "ambiguous");
  EXPECT_HAS(parse_error(text, {shorter, longer}), "ambiguous");
  EXPECT_EQ(parse_suci("suci-3-example.com-0-0-0-00-00-5E-00-53-00")->home_network.realm, "example.com");
}

TEST(Forms, HomeNetworksSettleTheLengthOfAnMnc) {
  const std::string text = "type0.rid0.schid0.userid123456789@5gc.nid000007ed9d5.mnc015.mcc234.3gppnetwork.org";
  const ServedNetwork two{{"234", "15"}};
  const ServedNetwork three{{"234", "015"}};
  EXPECT_EQ(parse_suci(text, std::vector{two})->home_network.mnc, "15");
  EXPECT_EQ(parse_suci(text, std::vector{three})->home_network.mnc, "015");
  EXPECT_EQ(*format_suci(*parse_suci(text, std::vector{two}), SuciForm::nai), text);
  EXPECT_HAS(parse_error(text, {two, three}), "MNC is ambiguous");
}

TEST(Forms, WritersRefuseFieldsOutOfRange) {
  const Suci good = *parse_suci(suci_a);
  std::vector<Suci> bad(5, good);
  bad[0].scheme = 16;
  bad[1].home_network.mnc = "1";
  bad[2].routing_indicator = "";
  bad[3].output.clear();
  bad[4].supi_type = SupiType::network_specific;
  for (const Suci& suci : bad) EXPECT_FALSE(format_suci(suci, SuciForm::nas_hex));
}

}  // namespace
}  // namespace sidf::test

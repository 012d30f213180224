#include "keyring/sources/cores.hpp"

#include <algorithm>
#include <vector>

#include "base/errors.hpp"

namespace sidf::keyring {
namespace {

// Each row names the code of that core from which its rules were read.
constexpr std::array<CoreRules, 5> core_rules = {{
    // 2.8.0: ogs_sbi_context_parse_hnet_config, the two ogs_pem_decode functions, and ogs_supi_from_suci.
    {.core = Core::open5gs,
     .name = "Open5GS",
     .flag = "open5gs",
     .home = "udm.hnet in udm.yaml",
     .section = "udm",
     .fields = {"hnet", "id", "scheme", "key", ""},
     .profiles = {{{"1", KeyForm::pkcs8_file}, {"2", KeyForm::sec1_file}}},
     .highest_id = 254,
     .shared_id = SharedId::last_that_loads,
     .scheme_is_number = true,
     .takes_lone_entry = true,
     .needs_usual_msin = true},
    // The UDM of August 2026: Configuration.validate in pkg/factory, and ToSupi in pkg/suci.
    {.core = Core::free5gc,
     .name = "free5GC",
     .flag = "free5gc",
     .home = "configuration.SuciProfile in udmcfg.yaml",
     .section = "configuration",
     .fields = {"SuciProfile", "", "ProtectionScheme", "PrivateKey", "PublicKey"},
     .profiles = {{{"1", KeyForm::hex}, {"2", KeyForm::hex}}},
     .needs_public_key = true,
     .validates_at_start = true},
    // The UDM of August 2026: util/init_context.go and ToSupi. Profile A's key always has id 1, and B's has id 2.
    {.core = Core::sd_core,
     .name = "SD-Core",
     .flag = "sd-core",
     .home = "configuration.keys in udmcfg.yaml",
     .fields = {"", "", "", "udmProfile?HNPrivateKey", "udmProfile?HNPublicKey"},
     .profiles = {{{"", KeyForm::hex}, {"", KeyForm::hex}}},
     .highest_id = 2},
    // The UDM: subscriber_profile::from_yaml, getSubscriberProfile and suciSidf, which has no case for Profile B.
    {.core = Core::oai,
     .name = "OAI",
     .flag = "oai",
     .home = "udm.subscriber_profiles in config.yaml",
     .fields = {"subscriber_profiles", "home_network_public_key_id", "protection_scheme", "home_network_private_key",
                "home_network_public_key"},
     .profiles = {{{"1", KeyForm::hex_with_separators}, {"2", KeyForm::hex_with_separators, false}}},
     .lowest_id = 0,
     .shared_id = SharedId::first_of_each_scheme,
     .id_is_text = true,
     .needs_public_key = true,
     .networks = "amf.plmn_support_list"},
    // The gateway's subscriberdb: client.py, protocols/m5g_auth_servicer.py and crypto/EC.py.
    {.core = Core::magma,
     .name = "Magma",
     .flag = "magma",
     .home = "suci_profiles in the network's JSON",
     .fields = {"suci_profiles", "home_network_public_key_identifier", "protection_scheme", "home_network_private_key",
                "home_network_public_key"},
     .profiles = {{{"ProfileA", KeyForm::base64}, {"ProfileB", KeyForm::base64_of_der}}},
     .lowest_id = 0,
     .networks = "cellular.epc"},
}};

}  // namespace

std::span<const CoreRules> all_cores() { return core_rules; }

const CoreRules& core_named(std::string_view flag) {
  std::vector<std::string> flags;
  for (const CoreRules& core : core_rules) {
    if (equals_ignoring_case(core.flag, flag)) return core;
    flags.emplace_back(core.flag);
  }
  throw SetupError("sidf knows no core of that name; these are: ", join(flags, ", "));
}

std::string field_name(std::string_view field, Scheme scheme) {
  std::string name(field);
  std::replace(name.begin(), name.end(), '?', scheme == Scheme::profile_a ? 'A' : 'B');
  return name;
}

}  // namespace sidf::keyring

#include "base/errors.hpp"
#include "keyring/sources/key_sources.hpp"
#include "keyring/sources/loose_keys.hpp"
#include "server/config/config.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

using namespace keyring;
using namespace server;

class KeyLayouts : public testing::Test {
 protected:
  static constexpr std::string_view samples = SIDF_SOURCE_DIR "/tests/keyring/sources/layouts/";

  Config load(const std::string& yaml) const { return load_config(folder.write("sidf.yaml", yaml)); }

  Config load_from(const std::string& content) const {
    folder.write("core.yaml", content);
    return load("keys_from: core.yaml");
  }

  template <typename Step>
  static std::string failure_of(const Step& step) {
    try {
      step();
      return "accepted";
    } catch (const SetupError& error) {
      return error.what();
    }
  }

  std::string error_of(const std::string& yaml) const {
    return failure_of([&] { load(yaml); });
  }

  static std::string keys_of(const KeySet& keys) {
    std::string text;
    for (const Key& key : keys.keys())
      text += concat(key.id_text(), "/", key.scheme_id, "=", to_hex(key.private_key->public_key().last(4)), " ");
    return text;
  }

  static std::string keys_of(const Config& config) { return keys_of(*config.keys); }

  /// The ids and schemes that `--key` gives for these files, or its error.
  std::string loose(const std::vector<std::string>& names) {
    std::vector<std::filesystem::path> files;
    files.reserve(names.size());
    for (const std::string& name : names) files.emplace_back(folder.path(name));
    warnings.clear();
    std::string text;
    const std::string failure = failure_of([&] {
      const auto keys = load_loose_keys(files, {}, CoreKeys::all, Backend::openssl, warnings).keys;
      for (const Key& key : keys->keys()) text += concat(key.id_text(), "/", key.scheme_id, " ");
    });
    return failure == "accepted" ? text : failure;
  }

  static std::string profile_list(std::string_view key) {
    return concat("SuciProfile: [{ProtectionScheme: 1, PrivateKey: ", key, "}]");
  }

  static std::string config_map(std::string_view key) {
    return concat("kind: ConfigMap\ndata:\n  udmcfg.yaml: |\n    configuration:\n      ", profile_list(key), "\n");
  }

  Folder folder;
  std::vector<std::string> warnings;
};

TEST_F(KeyLayouts, EachSampleOpensItsSucis) {
  const std::string opens = file_text(concat(samples, "opens.json"));
  std::size_t opened = 0;
  for (const std::string name : {"oai/config.yaml", "sd-core/udmcfg.yaml", "helm-values/values.yaml",
                                 "config-map/udm.yaml", "magma/profiles.json", "container-paths/udm.yaml"}) {
    const std::string config = folder.write("sidf.yaml", concat("keys_from: ", samples, name));
    const std::string pointer = "/" + std::string(name).replace(name.find('/'), 1, "~1");
    for (int i = 0; !json_at(opens, concat(pointer, "/", i)).empty(); ++i, ++opened) {
      EXPECT_EQ(run_sidf({"deconceal", "-c", config, json_at(opens, concat(pointer, "/", i, "/suci"))}).out,
                json_at(opens, concat(pointer, "/", i, "/supi")) + "\n")
          << name;
    }
    EXPECT_TRUE(holds_core_keys(concat(samples, name)));
    EXPECT_FALSE(holds_core_keys(config));
    EXPECT_EQ(load_config(config).keys_from_free5gc,
              name.starts_with("sd-core") || name.starts_with("helm") || name.starts_with("config-map"));
  }
  EXPECT_EQ(opened, count_of(opens, "\"suci\""));
  EXPECT_FALSE(holds_core_keys(folder.path("absent")));
}

TEST_F(KeyLayouts, TakesKeysFromOpen5gs) {
  folder.shell("mkdir -p core/hnet; cp " SIDF_SOURCE_DIR "/keys/*.pem core/hnet");
  folder.write("core/udm.yaml", concat("logger:\n  file:\n    path: x\nudm:\n  hnet:\n    - id: 3\n      scheme: 1\n   "
                                       "   key: hnet/test-profile-a.pem\n",
                                       "    - id: 6\n      scheme: 2\n      key: ",
                                       folder.path("core/hnet/test-profile-b.pem"), "\n  sbi: {}\n"));
  EXPECT_EQ(keys_of(load("keys_from: core/udm.yaml")), "3/1=eec0a650 6/2=256ebcd1 ");
  EXPECT_HAS(error_of(concat("keys_from: core/udm.yaml\nkeys: [{id: 3, scheme: A, hex: ", private_a, "}]")),
             "duplicate id");
  EXPECT_HAS(error_of("keys_from: sidf.yaml"), "has no keys under udm.hnet");
}

TEST_F(KeyLayouts, TakesKeysFromFree5gc) {
  const auto write_profiles = [&](const std::string& stated_a) {
    folder.write(
        "udmcfg.yaml",
        concat(
            "info: {version: 1.0.3}\nconfiguration:\n  SuciProfile:\n    - ProtectionScheme: 1 # A\n      PrivateKey: ",
            private_a, "\n      PublicKey: ", stated_a, "\n    - ProtectionScheme: 2\n      PrivateKey: ", private_b,
            "\n      PublicKey: 04", &public_b[2],
            "5A7DED52FCBB097A4ED250E036C7B9C8C7004C4EEDC4F068CD7BF8D3F900E3B4\n"));
  };
  write_profiles(public_a);
  EXPECT_EQ(keys_of(load("keys_from: udmcfg.yaml")), "1/1=eec0a650 2/2=256ebcd1 ");
  write_profiles(std::string(64, 'a'));
  EXPECT_HAS(error_of("keys_from: udmcfg.yaml"),
             "udmcfg.yaml:6: configuration.SuciProfile.PublicKey: key 1: the stated public key does not match");
}

TEST_F(KeyLayouts, FindsKeysHoweverTheyAreWrapped) {
  const std::string list = profile_list(private_a);
  folder.write("inner", list);
  const std::string encoded = folder.shell("base64 -w0 inner");
  for (const std::string& content :
       {list, "---\n# Source: a\n---\nkind: Service\n--- # next\n" + config_map(private_a) + "...\n---\n",
        utf16(config_map(private_a), false), config_map(private_a) + "---\n" + config_map(private_a),
        concat(R"({"kind":"List","items":[{"data":{"udmcfg.yaml":"info: {}\n)", list, R"(\n"}}]})"),
        "kind: Secret\ndata:\n  udmcfg.yaml: " + encoded,
        concat(R"(metadata: {annotations: {applied: '{"data":{"udmcfg.yaml":")", list, "\"}}'}}\n",
               config_map(private_a)),
        "loop: &self [*self]\nhnet: true\nempty:\nfree5gc-udm: {" + list + "}"}) {
    EXPECT_EQ(keys_of(load_from(content)), "1/1=eec0a650 ") << content;
  }
}

TEST_F(KeyLayouts, ReadsEachCoresOwnVariants) {
  EXPECT_EQ(keys_of(load_from(concat("config: {udm: {cfgFiles: {udmcfg.yaml: {configuration: {keys: "
                                     "{udmProfileAHNPrivateKey: '', udmProfileBHNPrivateKey: ",
                                     private_b, "}}}}}}"))),
            "any/2=256ebcd1 ");
  EXPECT_EQ(keys_of(load_from(concat("udm: {subscriber_profiles: [{protection_scheme: 0}, {protection_scheme: 1, "
                                     "home_network_public_key_id: 7, home_network_private_key: ",
                                     private_a, "}]}"))),
            "7/1=eec0a650 ");
  const std::string der = folder.shell("openssl pkcs8 -topk8 -nocrypt -outform DER -in " SIDF_SOURCE_DIR
                                       "/keys/test-profile-b.pem | base64 -w0");
  EXPECT_EQ(keys_of(load_from(concat("{\n\t\"ngc\": {\"suci_profiles\": [{\"protection_scheme\": \"ProfileB\", ",
                                     R"("home_network_public_key_identifier": 22, "home_network_private_key": ")", der,
                                     "\"}]}\n}"))),
            "22/2=256ebcd1 ");
}

TEST_F(KeyLayouts, NeverGuessesAndNamesTheCause) {
  const std::string other(64, '1');
  std::string aliases = "a0: &a0 [x]\n";
  for (int i = 1; i < 60; ++i) aliases += concat("a", i, ": &a", i, " [*a", i - 1, ", *a", i - 1, "]\n");
  std::string deep = "{SuciProfile: [{ProtectionScheme: 1}]}";
  for (int i = 0; i < 5; ++i) deep = concat("{", std::string(20, 'n'), ": ", deep, "}");
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {config_map(private_a) + "---\n" + config_map(other),
       concat("different sets of keys at ", folder.path("core.yaml"),
              ":3 (data.udmcfg.yaml.configuration.SuciProfile) and at ", folder.path("core.yaml"), ":9 ")},
      {concat("one: {", profile_list(private_a), "}\ntwo: {udmProfileAHNPrivateKey: ", private_a, "}"),
       "different sets"},
      {"a: 1\n---\nb: 2\nhnet: [}", "core.yaml:4: invalid YAML"},
      {"{\n  /* keys: see below */\n#define A 1\n  ecies_params: {A: [{key: \"00\"}]}}}", "such as Amarisoft's"},
      {"{{ $name := .Release.Name }}\nudm:\n  hnet: []\n  {{- end }}", "render it first"},
      {concat("a: 1\ndata: |\n  SuciProfile: [{PrivateKey: ", private_a), "core.yaml:2: invalid YAML in data"},
      {concat(private_a, ": {SuciProfile: [{ProtectionScheme: 1}]}"), "needs the field 'PrivateKey'"},
      {aliases, "has no keys"},
      {deep, "core.yaml:1: ...SuciProfile needs the field"},
      {"", "has no keys"}};
  for (const auto& mistake : mistakes) {
    const std::string error = failure_of([&] { load_from(mistake.first); });
    EXPECT_HAS(error, mistake.second);
    EXPECT_LACKS(error, std::string(private_a, 8));
  }
}

TEST_F(KeyLayouts, WhatTheCoreItselfReadsWinsOverLeftovers) {
  const Config config = load_from(concat("configuration:\n  ", profile_list(private_a),
                                         "\n  keys: {udmProfileAHNPrivateKey: ", std::string(64, '1'), "}"));
  EXPECT_EQ(keys_of(config), "1/1=eec0a650 ");
  EXPECT_HAS(join(config.warnings, "\n"), "core.yaml:3 (configuration.keys): these keys are not used");
}

TEST_F(KeyLayouts, LooksForAContainersFileBesideTheCoresAndSaysSo) {
  folder.shell("mkdir hnet");
  folder.write("hnet/1.key", private_a);
  folder.write("1.key", std::string(64, '1'));
  const std::string entry = "hnet:\n- {id: 1, scheme: 1, key: /no-such-container/etc/hnet/1.key}\n";
  const Config config = load_from(entry);
  EXPECT_EQ(keys_of(config), "1/1=eec0a650 ");
  EXPECT_HAS(config.warnings.at(0), "so " + folder.path("hnet/1.key") + " is used");

  EXPECT_HAS(failure_of([&] { load_from(entry + "- {id: 2, scheme: 2, key: /no-such-container/2.key}"); }),
             "key 2 (/no-such-container/2.key): cannot be read");
  EXPECT_EQ(loose({"core.yaml"}), "1/1 ");
  EXPECT_HAS(warnings.at(1), "key 2: /no-such-container/2.key does not exist, and is left out");
}

TEST_F(KeyLayouts, ALooseKeyServesAnyIdOfEachSchemeItFits) {
  folder.shell("cp " SIDF_SOURCE_DIR "/tests/config/released/*.pem .; openssl pkey -in a.pem -pubout -out public.pem");
  folder.write("own.hex", std::string(64, '1'));
  folder.write("own.raw", std::string(32, '\x81'));
  folder.write("published.hex", private_b);
  folder.write("notes.yaml", "udm:\n  sbi: {}\n");
  folder.write("sidf.yaml", "keys: []\n");
  folder.write("stale.yaml",
               concat("{udmProfileAHNPrivateKey: ", private_a, ", udmProfileAHNPublicKey: ", private_b, "}"));
  EXPECT_EQ(loose({"a.pem", "b.pem", "mlkem768.pem", "mlkem768-x25519.pem", "a.pem"}), "any/1 any/2 any/12 any/13 ");
  EXPECT_EQ(loose({"own.hex"}), "any/1 any/2 ");
  EXPECT_EQ(loose({"own.raw"}), "any/1 any/2 ");
  EXPECT_EQ(loose({"published.hex"}), "any/2 ");
  EXPECT_EQ(loose({"stale.yaml"}), "any/1 ");
  EXPECT_HAS(warnings.at(0), "does not match");
  EXPECT_HAS(loose({"public.pem"}), "public.pem: this is a public key");
  EXPECT_HAS(loose({"notes.yaml"}), "has no keys under");
  EXPECT_HAS(loose({"sidf.yaml"}), "give it with -c");
  EXPECT_HAS(loose({"absent"}), "absent: cannot be read");
}

}  // namespace
}  // namespace sidf::test

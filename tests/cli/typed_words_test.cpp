#include "cli/typed_words.hpp"

#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

using CommandWords = std::vector<std::string>;

CommandWords command_words(std::string_view line) {
  CommandWords words;
  while (!line.empty()) words.emplace_back(consume_until(line, ' '));
  return words;
}

TEST(TypedWords, EachHelpHasAnExampleWhoseFlagsExist) {
  for (const std::string command : {"serve", "check", "deconceal", "scan", "inspect", "conceal", "keygen", "keys"}) {
    const Outcome help = run_sidf({"help", command});
    EXPECT_EQ(help.code, 0);
    EXPECT_EQ(help.out, run_sidf({command, "--help"}).out);
    const std::size_t examples = help.out.find(concat("Examples:\n  sidf ", command, " "));
    ASSERT_NE(examples, std::string::npos) << help.out;
    // Whole words are compared, since `--key` is also part of `--key-id`, and `-c` of `--config`.
    std::string flags = help.out.substr(0, examples);
    std::replace(flags.begin(), flags.end(), ',', ' ');
    for (const std::string& word : command_words(help.out.substr(examples))) {
      if (!word.starts_with('-')) continue;
      EXPECT_HAS(flags, concat(" ", trim(word), " "));
    }
  }
  EXPECT_EQ(run_sidf({"help"}).out, run_sidf({"--help"}).out);
}

TEST(TypedWords, AWrongFirstWordGetsTheCommandThatWasMeant) {
  const Folder folder;
  const std::string log = folder.write("amf.log", "");
  const std::vector<std::pair<CommandWords, std::string>> slips = {
      {{"decnceal", "a b"}, "sidf deconceal 'a b'\n"},
      {{"decrypt"}, "sidf deconceal\n"},
      {{"help", "scna"}, "sidf scan --help\n"},
      {{"--key", "hnet", "scan"}, "sidf scan --key hnet\n"},
      {{suci_a}, concat("sidf deconceal --key KEYFILE ", suci_a)},
      {{null_suci}, concat("sidf deconceal ", null_suci)},
      {{vector_supi}, concat("sidf conceal ", vector_supi)},
      {{log}, "sidf scan --key KEYFILE " + log},
      {{"frobnicate"}, "these are: serve, check"},
      {{"keys", "--bogus"}, "`sidf help keys`"}};
  for (const auto& [words, advice] : slips) {
    const Outcome outcome = run_sidf(words);
    EXPECT_EQ(outcome.code, 2);
    EXPECT_EQ(outcome.out, "");
    EXPECT_HAS(outcome.err, advice);
  }
}

TEST(TypedWords, NoErrorRepeatsAPrivateKey) {
  const std::string base64 = "xTwiIIthhgsGxi5UBqezMMK1d6pVWJgVENEoJH04vR0=";
  const std::string pem = file_text(SIDF_SOURCE_DIR "/keys/test-profile-a.pem");
  for (const CommandWords& words : std::vector<CommandWords>{
           {"deconceal", "--key", private_a, suci_a},
           {"deconceal", concat("--key=0x", private_a), suci_a},
           {"deconceal", "--key", &private_a[1], suci_a},
           {"scan", "--key", base64},
           {"scan", "-c", private_a},
           {"scan", private_a},
           {"keys", "--key", pem},
           {"inspect", null_suci, concat("--key=", private_a)},
           {"keygen", "--scheme", "A", "-o", private_a},
           {private_a},
           command_words("keys --key c53c2220 8b61860b 06c62e54 06a7b330 c2b577aa 55589815 10d12824 7d38bd1d")}) {
    const Outcome outcome = run_sidf(words);
    EXPECT_EQ(outcome.code, 2);
    EXPECT_EQ(outcome.out + outcome.err, concat("sidf: ", cli::key_was_typed, "\n")) << join(words, " ");
  }
  const Folder folder;
  EXPECT_EQ(run_sidf({"scan", folder.write(std::string(64, 'a') + "-json.log", concat(null_suci, " \n"))}).code, 0);
}

TEST(TypedWords, OctetsWithoutQuotesAreOneArgumentWithWhateverMayHaveCutThem) {
  const std::string octets = "01 02 f8 39 f0 ff 00 00 00 00 47";
  EXPECT_EQ(run_sidf(command_words("deconceal " + octets + " 88")).out, "imsi-2089300007488\n");
  for (const char* end : {" ...", " 8g", " ** 88"}) {
    const Outcome cut = run_sidf(command_words("deconceal " + octets + end));
    EXPECT_EQ(cut.code, 1);
    EXPECT_EQ(cut.out, "") << end;
  }
  EXPECT_EQ(
      cli::with_octets_joined(command_words(concat("deconceal ", octets, " ", null_suci, " ", octets, " --json"))),
      (CommandWords{"deconceal", octets, null_suci, octets, "--json"}));
  for (const char* numbers : {"keys --id 10 11 12 13 14 15 16 17 18 19 20 21", "conceal -n 1000 001010123456789"})
    EXPECT_EQ(cli::with_octets_joined(command_words(numbers)), command_words(numbers));
}

}  // namespace
}  // namespace sidf::test

#include "suci/keys/key_import.hpp"

#include "base/errors.hpp"
#include "suci/keys/published.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {
namespace {

/// The public key in hex, or the error.
std::string imported(Scheme scheme, std::string_view content, std::string_view phrase = "") {
  try {
    const Passphrase passphrase = phrase.empty() ? Passphrase() : SecretBytes(phrase.begin(), phrase.end());
    return to_hex(
        import_private_key(profile_of(scheme), as_bytes(content), passphrase, Backend::openssl)->public_key());
  } catch (const SetupError& error) {
    return error.what();
  }
}

/// Runs commands with the published keys at hand as a.pem and b.pem.
class KeyImport : public testing::Test {
 protected:
  KeyImport() {
    folder_.shell("cp " SIDF_SOURCE_DIR "/keys/test-profile-a.pem a.pem; cp " SIDF_SOURCE_DIR
                  "/keys/test-profile-b.pem b.pem");
  }
  std::string output_of(const std::string& command) const { return folder_.shell(command); }

 private:
  Folder folder_;
};

TEST_F(KeyImport, TakesWhatOpenSslWrites) {
  for (const char* command :
       {"cat K", "openssl pkey -in K -outform DER", "openssl pkey -in K -text",
        "openssl pkey -in K -outform DER | base64", "openssl pkey -in K -outform DER | od -An -v -tx1",
        "openssl pkey -in K -pubout; cat K", "sed 's/^/    /; G' K", "openssl pkcs8 -topk8 -nocrypt -in K -outform DER",
        "sed 's/$/\\r/' K", R"(printf '\357\273\277'; cat K)", "iconv -t UTF-16 K", "iconv -t UTF-16BE K",
        "iconv -t UTF-32 K", "openssl pkey -in K -text -noout | sed -n '/^priv:/,/^pub:/p' | grep '^ '"}) {
    EXPECT_EQ(imported(Scheme::profile_a, output_of(concat("cp a.pem K; ", command))), public_a) << command;
    EXPECT_EQ(imported(Scheme::profile_b, output_of(concat("cp b.pem K; ", command))), public_b) << command;
  }
  for (const char* command :
       {"openssl ec -in b.pem", "openssl ec -in b.pem -outform DER", "openssl ec -in b.pem -text",
        "openssl ec -in b.pem -conv_form compressed", "openssl ec -in b.pem -no_public",
        "openssl ec -in b.pem -param_enc explicit", "openssl ecparam -name prime256v1; openssl ec -in b.pem"}) {
    EXPECT_EQ(imported(Scheme::profile_b, output_of(command)), public_b) << command;
  }
}

TEST_F(KeyImport, TakesBareKeys) {
  const std::string hex = private_b;
  const std::string raw(as_text(from_hex(hex)));
  for (const std::string& content :
       {hex, "0x" + hex, "00" + hex, "0X00" + hex + "\r\n", "\"" + hex + "\"", utf16(hex + "\r\n", false), raw,
        raw + "\n", hex.substr(0, 30) + "\n  " + hex.substr(30),
        std::string("8asQdEd+vMf1VOocX8NosWFnMBVeAEGsRH1jAZdf7No=")}) {
    EXPECT_EQ(imported(Scheme::profile_b, content), public_b) << printable(content);
  }
}

TEST_F(KeyImport, TakesRawKeysThatResembleOtherForms) {
  for (const char* start : {"fffe", "feff", "efbbbf", "3020", "0000", "4100", "0a0d"}) {
    const std::string hex = start + std::string(private_a).substr(std::string_view(start).size());
    EXPECT_EQ(imported(Scheme::profile_a, as_text(from_hex(hex))), imported(Scheme::profile_a, hex));
    EXPECT_TRUE(is_hex(imported(Scheme::profile_a, hex))) << start;
  }
}

TEST_F(KeyImport, DecryptsWithThePassphrase) {
  for (const char* command :
       {"openssl pkey -in b.pem -aes256 -passout pass:sesame", "openssl ec -in b.pem -aes128 -passout pass:sesame",
        "openssl pkcs8 -topk8 -in b.pem -outform DER -passout pass:sesame"}) {
    const std::string content = output_of(command);
    EXPECT_EQ(imported(Scheme::profile_b, content, "sesame"), public_b) << command;
    EXPECT_HAS(imported(Scheme::profile_b, content, "wrong"), "passphrase does not decrypt") << command;
    EXPECT_HAS(imported(Scheme::profile_b, content), "passphrase_file or passphrase_env") << command;
  }
}

TEST_F(KeyImport, NamesWhatIsWrongWithoutRepeatingTheKey) {
  const std::string hex = private_b;
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {output_of("openssl pkey -in b.pem -pubout"), "public key"},
      {output_of("openssl pkey -in b.pem -pubout -outform DER"), "public key"},
      {output_of("openssl req -x509 -key b.pem -subj /CN=x"), "public key"},
      {public_b, "public key"},
      {output_of("cat a.pem"), "wrong curve or algorithm: the key is X25519"},
      {output_of("openssl ecparam -name secp256k1 -genkey"), "wrong curve or algorithm: the key is secp256k1"},
      {output_of("openssl genpkey -algorithm ED25519"), "wrong curve or algorithm: the key is ED25519"},
      {output_of("cat b.pem b.pem"), "the file holds 2"},
      {output_of("head -n 3 b.pem"), "cut short"},
      {output_of("openssl ecparam -name prime256v1"), "holds no key"},
      {std::string(64, '0'), "out of range"},
      {"ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551", "out of range"},
      {hex.substr(1), "odd number"},
      {hex.substr(0, 32), "32 octets, not 16"},
      {hex.substr(1) + "O", "no hex digit"},
      {"\n", "empty"},
      {"<html>Not found</html>", "no key in PEM"}};
  for (const auto& mistake : mistakes) {
    const std::string message = imported(Scheme::profile_b, mistake.first);
    EXPECT_HAS(message, mistake.second);
    EXPECT_LACKS(message, hex.substr(4, 8));
  }
  EXPECT_HAS(imported(Scheme::profile_a, public_a), "public key");
}

TEST_F(KeyImport, ReadsTheFilesItWrites) {
  for (const Profile& profile : all_profiles()) {
    const SecretBytes raw = profile.kem().generate_private_key();
    const std::string public_key = imported(profile.scheme, to_hex(raw));
    EXPECT_EQ(imported(profile.scheme, as_text(write_pem_key(profile.kem(), raw))), public_key);
    EXPECT_FALSE(is_published_key(from_hex(public_key)));
  }
  const SecretBytes seed_alone = write_pem_key(mlkem768_kem(), Bytes(64, 1));
  EXPECT_HAS(imported(Scheme::mlkem768_x25519, as_text(seed_alone)), "needs one X25519 key");
}

TEST_F(KeyImport, KnowsThePublishedKeys) {
  const auto keys = vector_keys();
  for (const Key& key : keys->keys()) EXPECT_TRUE(is_published_key(key.private_key->public_key())) << int{key.id};
}

}  // namespace
}  // namespace sidf::test

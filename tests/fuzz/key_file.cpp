// Any content gives a key or a SetupError, and text decodes the same whole or in two pieces.
#include "base/errors.hpp"
#include "base/text_decoder.hpp"
#include "fuzz/fuzz.hpp"
#include "suci/keys/key_import.hpp"

void sidf::fuzz::try_input(ByteView input) {
  if (input.empty()) return;
  const ByteView content = input.subspan(1);
  const Profile& profile = all_profiles()[input[0] % 4];
  // With a passphrase, PKCS#8 would run as many iterations as the input asks for.
  const bool older_encryption = as_text(content).find("DEK-Info") != std::string_view::npos;
  try {
    if (input[0] / 4 % 2 == 0) {
      const auto key = import_private_key(profile, content,
                                          older_encryption ? Passphrase(SecretBytes{'p', 'a', 's', 's'}) : std::nullopt,
                                          Backend::openssl);
      require(as_text(profile.kem().import_public_key(key->public_key())) == as_text(key->public_key()),
              "the public half is valid");
    } else {
      import_public_key(profile, content);
    }
  } catch (const SetupError& error) {
    require(std::string_view(error.what()).size() < 200, "a message has no room for content");
  }
  looks_like_key(as_text(content));

  TextDecoder decoder;
  SecretBytes in_pieces;
  const std::size_t split = input[0] % input.size();
  decoder.decode(content.first(split), in_pieces);
  decoder.decode(content.subspan(split), in_pieces);
  decoder.finish(in_pieces);
  require(in_pieces == decode_text(content), "pieces decode as the whole does");
}

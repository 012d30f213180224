// No input passes as a token. Signed for real, as `header \n claims`, it reaches the claims.
#include "base/text.hpp"
#include "fuzz/fuzz.hpp"
#include "server/access/tokens.hpp"
#include "support/jwt.hpp"

void sidf::fuzz::try_input(ByteView input) {
  using namespace server;
  static const Pkey key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"));
  static TokenVerifier verifier = [] {
    Bytes der(static_cast<std::size_t>(i2d_PUBKEY(key.get(), nullptr)));
    unsigned char* cursor = der.data();
    i2d_PUBKEY(key.get(), &cursor);
    std::vector<std::string> warnings;
    return TokenVerifier(read_jwt_keys(der, warnings), {"instance", true});
  }();
  Caller caller;
  std::string_view text = as_text(input);
  require(verifier.check(text, 1000, caller).has_value(), "an unsigned token is refused");

  const std::string header(consume_until(text, '\n'));
  if (text.empty()) return;
  const std::string token = test::signed_bearer(*key, "ES256", std::string(text), header);
  const bool accepted = !verifier.check(token, 1000, caller);
  require(accepted == !verifier.check(token, 1000, caller), "the memo gives the same verdict");
  require(!accepted || text.find("nudm-ueid") != std::string_view::npos || text.find('\\') != std::string_view::npos,
          "an accepted token has the scope");
}

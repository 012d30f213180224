#include "access/jwt.hpp"

#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/base64.hpp"
#include "base/errors.hpp"
#include "base/text_decoder.hpp"

namespace sidf {
namespace {

Pkey read_verification_key(ByteView content) {
  const SecretBytes text = decode_text(content);
  const auto no_passphrase = [](char*, int, int, void*) { return -1; };
  Certificate certificate(PEM_read_bio_X509(memory_bio(text).get(), nullptr, no_passphrase, nullptr));
  if (!certificate) certificate.reset(d2i_X509_bio(memory_bio(content).get(), nullptr));
  Pkey key(certificate ? X509_get_pubkey(certificate.get())
                       : PEM_read_bio_PUBKEY(memory_bio(text).get(), nullptr, no_passphrase, nullptr));
  if (!key) key.reset(d2i_PUBKEY_bio(memory_bio(content).get(), nullptr));
  ERR_clear_error();
  if (!key) throw SetupError("holds no certificate or public key");
  return key;
}

std::optional<std::string> decode_segment(std::string_view segment) {
  const bool url_safe =
      std::all_of(segment.begin(), segment.end(), [](char c) { return is_alphanumeric(c) || c == '-' || c == '_'; });
  const auto octets = url_safe ? decode_base64(segment) : std::nullopt;
  return octets ? std::optional<std::string>(as_text(*octets)) : std::nullopt;
}

/// A JWS has r and s side by side; OpenSSL wants DER.
Bytes ecdsa_der(ByteView raw) {
  if (raw.size() != 64) return {};
  const Handle<ECDSA_SIG, ECDSA_SIG_free> signature(required(ECDSA_SIG_new()));
  require_openssl(ECDSA_SIG_set0(signature.get(), BN_bin2bn(raw.data(), 32, nullptr),
                                 BN_bin2bn(raw.last(32).data(), 32, nullptr)) == 1);
  Bytes der(static_cast<std::size_t>(i2d_ECDSA_SIG(signature.get(), nullptr)));
  unsigned char* cursor = der.data();
  i2d_ECDSA_SIG(signature.get(), &cursor);
  return der;
}

}  // namespace

JwtKey::JwtKey(ByteView content) : key_(read_verification_key(content)), rsa_(EVP_PKEY_is_a(key_.get(), "RSA") == 1) {
  if (rsa_ ? EVP_PKEY_get_bits(key_.get()) < 2048 : !is_p256_key(*key_))
    throw SetupError("the key must be RSA of 2048 bits or more, or P-256");
}

std::optional<std::string> JwtKey::verified_payload(std::string_view token, std::string_view& why_not) const {
  std::string_view rest = token;
  const auto header = decode_segment(consume_until(rest, '.'));
  auto payload = decode_segment(consume_until(rest, '.'));
  const auto signature = decode_segment(rest);
  // No extension is understood here, so none may be critical.
  why_not = "the token is not a signed JWT";
  if (!header || !payload || !signature || header->find('\0') != std::string::npos) return std::nullopt;
  nlohmann::json fields = nlohmann::json::parse(*header, nullptr, false);
  if (!fields.is_object() || fields.contains("crit")) return std::nullopt;

  const nlohmann::json& algorithm = fields["alg"];
  why_not = "the token's algorithm does not fit the NRF's key";
  if (rsa_ ? algorithm != "RS256" && algorithm != "RS512" : algorithm != "ES256") return std::nullopt;

  why_not = "the token's signature is wrong";
  const ByteView signed_part = as_bytes(token.substr(0, token.size() - rest.size() - 1));
  if (!signature_holds(algorithm == "RS512" ? "SHA512" : "SHA256", signed_part, as_bytes(*signature)))
    return std::nullopt;
  return payload;
}

bool JwtKey::signature_holds(const char* hash, ByteView signed_part, ByteView signature) const {
  const Bytes encoded = rsa_ ? Bytes(signature.begin(), signature.end()) : ecdsa_der(signature);
  const DigestContext context(required(EVP_MD_CTX_new()));
  require_openssl(EVP_DigestVerifyInit_ex(context.get(), nullptr, hash, nullptr, nullptr, key_.get(), nullptr) == 1);
  const bool holds = !encoded.empty() && EVP_DigestVerify(context.get(), encoded.data(), encoded.size(),
                                                          signed_part.data(), signed_part.size()) == 1;
  ERR_clear_error();
  return holds;
}

}  // namespace sidf

#include "server/access/jwt.hpp"

#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/base64.hpp"
#include "base/errors.hpp"
#include "base/text_decoder.hpp"

namespace sidf::server {
namespace {

/// One entry of a key file. Its key is null if it is neither a certificate nor a public key.
struct KeyFilePart {
  Certificate certificate;
  Pkey key;
};

/// Each PEM block is read by itself, since OpenSSL would skip a block of another kind in silence. A block that is
/// commented out with `#` does not count.
std::vector<KeyFilePart> read_pem_parts(std::string_view text) {
  constexpr std::string_view begin = "-----BEGIN ";
  const auto no_passphrase = [](char*, int, int, void*) { return -1; };
  std::vector<KeyFilePart> parts;
  for (std::size_t start = text.find(begin), end = 0; start != std::string_view::npos; start = end) {
    end = text.find(begin, start + 1);
    const std::size_t line_start = text.rfind('\n', start) + 1;
    if (text.substr(line_start, start - line_start).find('#') != std::string_view::npos) continue;
    const ByteView block = as_bytes(text.substr(start, end - start));
    KeyFilePart& part = parts.emplace_back();
    part.certificate.reset(PEM_read_bio_X509(memory_bio(block).get(), nullptr, no_passphrase, nullptr));
    part.key.reset(part.certificate ? X509_get_pubkey(part.certificate.get())
                                    : PEM_read_bio_PUBKEY(memory_bio(block).get(), nullptr, no_passphrase, nullptr));
  }
  return parts;
}

std::vector<KeyFilePart> read_der_parts(ByteView rest) {
  std::vector<KeyFilePart> parts;
  while (!rest.empty()) {
    const unsigned char* cursor = rest.data();
    KeyFilePart& part = parts.emplace_back();
    part.certificate.reset(d2i_X509(nullptr, &cursor, std::ssize(rest)));
    part.key.reset(part.certificate ? X509_get_pubkey(part.certificate.get())
                                    : d2i_PUBKEY(nullptr, &cursor, std::ssize(rest)));
    if (!part.key) break;
    rest = rest.subspan(static_cast<std::size_t>(cursor - rest.data()));
  }
  return parts;
}

/// Whether `part` is the CA that issued an earlier certificate of the file. The NRF's certificate often comes with its
/// chain, and that must not give the CAs in the chain the right to sign tokens.
bool is_authority_of_any(const KeyFilePart& part, std::span<const KeyFilePart> earlier) {
  return part.certificate && std::any_of(earlier.begin(), earlier.end(), [&](const KeyFilePart& other) {
           return other.certificate && X509_verify(other.certificate.get(), part.key.get()) == 1 &&
                  EVP_PKEY_eq(X509_get0_pubkey(other.certificate.get()), part.key.get()) != 1;
         });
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

JwtKey::JwtKey(Pkey key, std::optional<Validity> validity)
    : key_(std::move(key)), validity_(std::move(validity)), rsa_(EVP_PKEY_is_a(key_.get(), "RSA") == 1) {
  if (rsa_ ? EVP_PKEY_get_bits(key_.get()) < 2048 : !is_p256_key(*key_))
    throw SetupError("the key must be RSA of 2048 bits or more, or P-256");
}

bool JwtKey::signs_with(std::string_view algorithm) const {
  return rsa_ ? algorithm == "RS256" || algorithm == "RS512" : algorithm == "ES256";
}

bool JwtKey::signature_holds(std::string_view algorithm, ByteView signed_part, ByteView signature) const {
  const char* hash = algorithm == "RS512" ? "SHA512" : "SHA256";
  const Bytes encoded = rsa_ ? Bytes(signature.begin(), signature.end()) : ecdsa_der(signature);
  const DigestContext context(required(EVP_MD_CTX_new()));
  require_openssl(EVP_DigestVerifyInit_ex(context.get(), nullptr, hash, nullptr, nullptr, key_.get(), nullptr) == 1);
  const bool holds = !encoded.empty() && EVP_DigestVerify(context.get(), encoded.data(), encoded.size(),
                                                          signed_part.data(), signed_part.size()) == 1;
  ERR_clear_error();
  return holds;
}

std::vector<JwtKey> read_jwt_keys(ByteView content, std::vector<std::string>& warnings) {
  std::vector<KeyFilePart> parts = read_pem_parts(as_text(decode_text(content)));
  if (parts.empty()) parts = read_der_parts(content);
  std::vector<JwtKey> keys;
  std::string flaw = "holds no certificate or public key";
  for (std::size_t i = 0; i < parts.size(); ++i) {
    try {
      if (!parts[i].key) throw SetupError("holds no certificate or public key, or a damaged one");
      if (is_authority_of_any(parts[i], std::span(parts).first(i)))
        throw SetupError("is the CA of an earlier one; if it signs tokens too, give it a file of its own");
      const Certificate& certificate = parts[i].certificate;
      keys.emplace_back(std::move(parts[i].key), certificate ? std::optional(Validity(*certificate)) : std::nullopt);
    } catch (const SetupError& error) {
      flaw = error.what();
      warnings.push_back(concat("part ", i + 1, " is left out: ", flaw));
    }
  }
  ERR_clear_error();
  if (keys.empty()) throw SetupError(flaw);
  return keys;
}

std::optional<std::string> verified_payload(std::span<const JwtKey> keys, std::string_view token,
                                            std::string_view& why_not) {
  std::string_view rest = token;
  const auto header = decode_segment(consume_until(rest, '.'));
  auto payload = decode_segment(consume_until(rest, '.'));
  const auto signature = decode_segment(rest);
  // A header with `crit` is refused, since it names extensions that must be understood, and sidf knows none.
  why_not = "the token is not a signed JWT";
  if (!header || !payload || !signature || header->find('\0') != std::string::npos) return std::nullopt;
  nlohmann::json fields = nlohmann::json::parse(*header, nullptr, false);
  if (!fields.is_object() || fields.contains("crit")) return std::nullopt;

  const std::string algorithm = fields["alg"].is_string() ? fields["alg"].get<std::string>() : "";
  const ByteView signed_part = as_bytes(token.substr(0, token.size() - rest.size() - 1));
  why_not = "the token's algorithm does not fit the NRF's key";
  for (const JwtKey& key : keys) {
    if (!key.signs_with(algorithm)) continue;
    if (key.signature_holds(algorithm, signed_part, as_bytes(*signature))) return payload;
    why_not = "the token's signature is wrong";
  }
  return std::nullopt;
}

}  // namespace sidf::server

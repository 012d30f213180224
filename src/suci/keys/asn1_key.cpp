#include "suci/keys/asn1_key.hpp"

#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/pkcs12.h>

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/hex.hpp"
#include "suci/crypto/mlkem/mlkem768.hpp"
#include "suci/crypto/openssl.hpp"
#include "suci/crypto/p256/point.hpp"

namespace sidf {
namespace {

using PrivateKeyInfo = Handle<PKCS8_PRIV_KEY_INFO, PKCS8_PRIV_KEY_INFO_free>;

std::string wrong_passphrase() {
  return concat("the passphrase does not decrypt the key",
                fips_mode() ? ", or FIPS mode lacks its cipher; use PKCS#8 with AES" : "");
}

/// If FIPS mode lacks a key's algorithm, OpenSSL reports the key as damaged. This names the true cause first.
void require_readable(const ASN1_OBJECT* algorithm) {
  const int id = OBJ_obj2nid(algorithm);
  if (id == NID_X25519) require_usable(KeyAlgorithm::x25519);
  if (id == NID_X9_62_id_ecPublicKey) require_usable(KeyAlgorithm::p256);
}

/// OpenSSL before 3.5 does not know ML-KEM, so its structures are told by their object identifier.
bool is_mlkem768(const ASN1_OBJECT* algorithm) {
  std::array<char, 64> text{};
  OBJ_obj2txt(text.data(), text.size(), algorithm, 1);
  const std::string_view oid = text.data();
  if (oid == "2.16.840.1.101.3.4.4.1") throw SetupError("wrong parameter set: the key is ML-KEM-512, not ML-KEM-768");
  if (oid == "2.16.840.1.101.3.4.4.3") throw SetupError("wrong parameter set: the key is ML-KEM-1024, not ML-KEM-768");
  return oid == "2.16.840.1.101.3.4.4.2";
}

/// Reads the forms that hold the seed: tagged, bare, or followed by the expanded key. All sizes are fixed, so each form
/// is known by its size and its DER header.
KeyPart read_mlkem_private_key(ByteView der) {
  constexpr std::size_t seed_size = mlkem::seed_size;
  constexpr std::size_t expanded_size = mlkem::decapsulation_key_size;
  const auto has = [&](std::size_t offset, std::string_view header) {
    return to_hex(der.subspan(offset, header.size() / 2)) == header;
  };
  if (der.size() == 2 + seed_size && has(0, "8040")) return {KeyAlgorithm::mlkem768, {der.begin() + 2, der.end()}};
  if (der.size() == seed_size) return {KeyAlgorithm::mlkem768, {der.begin(), der.end()}};
  if (der.size() == 6 + seed_size + 4 + expanded_size && has(0, "308209a60440") && has(6 + seed_size, "04820960")) {
    const ByteView seed = der.subspan(6, seed_size);
    const ByteView stated = mlkem::encapsulation_key_in(der.last(expanded_size));
    return {KeyAlgorithm::mlkem768, {seed.begin(), seed.end()}, {stated.begin(), stated.end()}};
  }
  throw SetupError("the ML-KEM key holds no seed; it must be in the seed-only or seed-priv form");
}

KeyAlgorithm algorithm_of(const EVP_PKEY& key) {
  if (EVP_PKEY_is_a(&key, "X25519") == 1) return KeyAlgorithm::x25519;
  if (is_p256_key(key)) return KeyAlgorithm::p256;
  std::array<char, 64> group{};
  const char* type = EVP_PKEY_get0_type_name(&key);
  const bool named = EVP_PKEY_get_group_name(&key, group.data(), group.size(), nullptr) == 1;
  throw SetupError("wrong curve or algorithm: the key is ",
                   named             ? group.data()
                   : type != nullptr ? type
                                     : "of an unknown type",
                   ", and SUCIs use X25519, P-256 (prime256v1) or ML-KEM-768");
}

KeyPart private_part(const EVP_PKEY& key) {
  KeyPart part{algorithm_of(key), SecretBytes(32)};
  std::size_t size = part.private_key.size();
  if (part.algorithm == KeyAlgorithm::x25519) {
    require_openssl(EVP_PKEY_get_raw_private_key(&key, part.private_key.data(), &size) == 1);
    return part;
  }
  BIGNUM* number = nullptr;
  EVP_PKEY_get_bn_param(&key, OSSL_PKEY_PARAM_PRIV_KEY, &number);
  const BigNumber scalar(number);
  if (!scalar || BN_bn2binpad(scalar.get(), part.private_key.data(), static_cast<int>(size)) < 0) {
    throw SetupError("the scalar is out of range for P-256");
  }
  return part;
}

KeyPart private_part(const PKCS8_PRIV_KEY_INFO& info) {
  const ASN1_OBJECT* algorithm = nullptr;
  const unsigned char* content = nullptr;
  int size = 0;
  PKCS8_pkey_get0(&algorithm, &content, &size, nullptr, &info);
  if (is_mlkem768(algorithm)) return read_mlkem_private_key({content, static_cast<std::size_t>(size)});
  require_readable(algorithm);
  const Pkey key(EVP_PKCS82PKEY(&info));
  if (!key) throw SetupError("the PKCS#8 key is damaged, out of range or of an unknown algorithm");
  return private_part(*key);
}

KeyPart public_part(const X509_PUBKEY& info) {
  ASN1_OBJECT* algorithm = nullptr;
  const unsigned char* content = nullptr;
  int size = 0;
  X509_PUBKEY_get0_param(&algorithm, &content, &size, nullptr, &info);
  Bytes octets(content, content + size);
  if (is_mlkem768(algorithm)) return {KeyAlgorithm::mlkem768, {}, std::move(octets)};
  require_readable(algorithm);
  const EVP_PKEY* key = X509_PUBKEY_get0(&info);
  if (key == nullptr) throw SetupError("the file holds a public key that is damaged or of an unknown algorithm");
  return {algorithm_of(*key), {}, std::move(octets)};
}

const SecretBytes& required_passphrase(const Passphrase& passphrase) {
  if (!passphrase)
    throw EncryptedKey("the key is encrypted; give its passphrase with passphrase_file or passphrase_env");
  return *passphrase;
}

template <typename T>
T* parse_der(T* (*decode)(T**, const unsigned char**, long), ByteView der) {
  const unsigned char* cursor = der.data();
  return decode(nullptr, &cursor, std::ssize(der));
}

/// Failed attempts are expected here, and must not be taken for a later call's errors.
struct ClearErrorsOnExit {
  ~ClearErrorsOnExit() { ERR_clear_error(); }
};

class PemBlock {
 public:
  explicit PemBlock(BIO& source) {
    PEM_read_bio_ex(&source, &name_, &header_, &data_, &size_, PEM_FLAG_EAY_COMPATIBLE | PEM_FLAG_SECURE);
  }
  PemBlock(const PemBlock&) = delete;
  PemBlock& operator=(const PemBlock&) = delete;
  ~PemBlock() {
    OPENSSL_secure_free(name_);
    OPENSSL_secure_free(header_);
    OPENSSL_secure_clear_free(data_, static_cast<std::size_t>(size_));
  }

  explicit operator bool() const { return data_ != nullptr; }
  std::string_view name() const { return name_; }

  /// Undoes the older `Proc-Type: 4,ENCRYPTED` kind of encryption, and says whether there was any.
  bool decrypt(const Passphrase& passphrase) {
    EVP_CIPHER_INFO cipher{};
    if (PEM_get_EVP_CIPHER_INFO(header_, &cipher) != 1) throw SetupError("a PEM block has a damaged header");
    if (cipher.cipher == nullptr) return false;
    SecretBytes phrase = required_passphrase(passphrase);
    phrase.push_back(0);
    if (PEM_do_header(&cipher, data_, &size_, nullptr, phrase.data()) != 1) throw SetupError(wrong_passphrase());
    return true;
  }

  ByteView der() const { return {data_, static_cast<std::size_t>(size_)}; }

 private:
  char* name_ = nullptr;
  char* header_ = nullptr;
  unsigned char* data_ = nullptr;
  long size_ = 0;
};

/// PKCS#8 for a key of a fixed size is a fixed header and the key.
std::string_view pkcs8_header(KeyAlgorithm algorithm) {
  if (algorithm == KeyAlgorithm::x25519) return "302e020100300506032b656e04220420";
  if (algorithm == KeyAlgorithm::p256) return "3041020100301306072a8648ce3d020106082a8648ce3d030107042730250201010420";
  return "3054020100300b060960864801650304040204428040";
}

/// The same holds for SubjectPublicKeyInfo. The header for P-256 is that of an uncompressed point.
std::string_view public_key_header(KeyAlgorithm algorithm) {
  if (algorithm == KeyAlgorithm::x25519) return "302a300506032b656e032100";
  if (algorithm == KeyAlgorithm::p256) return "3059301306072a8648ce3d020106082a8648ce3d030107034200";
  return "308204b2300b0609608648016503040402038204a100";
}

void append_pem_block(const char* label, ByteView der, SecretBytes& pem) {
  const Bio out(required(BIO_new(BIO_s_secmem())));
  require_openssl(PEM_write_bio(out.get(), label, "", der.data(), std::ssize(der)) > 0);
  SecretBytes block(BIO_ctrl_pending(out.get()));
  require_openssl(BIO_read(out.get(), block.data(), static_cast<int>(block.size())) == std::ssize(block));
  append(pem, block);
}

}  // namespace

std::optional<KeyPart> read_der_key(ByteView der, const Passphrase& passphrase) {
  const ClearErrorsOnExit clear_errors;
  if (const PrivateKeyInfo info{parse_der(d2i_PKCS8_PRIV_KEY_INFO, der)}) return private_part(*info);
  if (const Handle<X509_SIG, X509_SIG_free> encrypted{parse_der(d2i_X509_SIG, der)}) {
    const SecretBytes& phrase = required_passphrase(passphrase);
    const PrivateKeyInfo info(
        PKCS8_decrypt(encrypted.get(), phrase.empty() ? "" : as_text(phrase).data(), static_cast<int>(phrase.size())));
    if (!info) throw SetupError(wrong_passphrase());
    return private_part(*info);
  }
  if (const Handle<X509_PUBKEY, X509_PUBKEY_free> info{parse_der(d2i_X509_PUBKEY, der)}) return public_part(*info);
  if (const Certificate certificate{parse_der(d2i_X509, der)})
    return public_part(*X509_get_X509_PUBKEY(certificate.get()));
  for (const int type : {EVP_PKEY_EC, EVP_PKEY_RSA}) {
    const unsigned char* cursor = der.data();
    if (const Pkey key{d2i_PrivateKey(type, nullptr, &cursor, std::ssize(der))}) return private_part(*key);
  }
  return std::nullopt;
}

std::vector<KeyPart> read_pem_keys(ByteView text, const Passphrase& passphrase) {
  const ClearErrorsOnExit clear_errors;
  const Bio source = memory_bio(text);
  std::vector<KeyPart> parts;
  while (true) {
    ERR_clear_error();
    PemBlock block(*source);
    if (!block && ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE) return parts;
    if (!block) throw SetupError("a PEM block is damaged or cut short");
    if (block.name().ends_with("PARAMETERS")) continue;
    const bool was_encrypted = block.decrypt(passphrase);
    auto part = read_der_key(block.der(), passphrase);
    if (!part)
      throw SetupError(was_encrypted ? wrong_passphrase() : "a PEM block holds no valid key in PKCS#8 or SEC1 form");
    parts.push_back(std::move(*part));
  }
}

SecretBytes write_der_key(KeyAlgorithm algorithm, ByteView raw) {
  SecretBytes der;
  append(der, from_hex(pkcs8_header(algorithm)));
  append(der, raw);
  return der;
}

SecretBytes write_pem_key(const Kem& kem, ByteView raw) {
  SecretBytes pem;
  for (const KeyAlgorithm algorithm : kem.parts()) {
    append_pem_block(PEM_STRING_PKCS8INF, write_der_key(algorithm, raw.first(private_key_size(algorithm))), pem);
    raw = raw.subspan(private_key_size(algorithm));
  }
  return pem;
}

SecretBytes write_sec1_pem_key(ByteView raw) {
  constexpr std::string_view before_scalar = "30770201010420";
  constexpr std::string_view curve_and_before_point = "a00a06082a8648ce3d030107a144034200";
  const auto key = p256_kem().import_private_key(raw, Backend::openssl);
  SecretBytes der;
  append(der, from_hex(before_scalar));
  append(der, raw);
  append(der, from_hex(curve_and_before_point));
  append(der, encode_uncompressed(decode_p256_point(key->public_key()).value()));
  SecretBytes pem;
  append_pem_block(PEM_STRING_ECPRIVATEKEY, der, pem);
  return pem;
}

std::string write_pem_public_key(const Kem& kem, ByteView public_key) {
  SecretBytes pem;
  for (const KeyAlgorithm algorithm : kem.parts()) {
    // Only ML-KEM is ever followed by another part.
    const ByteView part =
        public_key.first(algorithm == KeyAlgorithm::mlkem768 ? mlkem::encapsulation_key_size : public_key.size());
    public_key = public_key.subspan(part.size());
    Bytes der = from_hex(public_key_header(algorithm));
    if (algorithm == KeyAlgorithm::p256) {
      append(der, encode_uncompressed(decode_p256_point(part).value()));
    } else {
      append(der, part);
    }
    append_pem_block(PEM_STRING_PUBLIC, der, pem);
  }
  return std::string(as_text(pem));
}

}  // namespace sidf

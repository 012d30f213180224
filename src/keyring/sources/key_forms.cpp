#include "keyring/sources/key_forms.hpp"

#include <openssl/evp.h>

#include <algorithm>
#include <iterator>

#include "base/base64.hpp"
#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/keys/asn1_key.hpp"

namespace sidf::keyring {
namespace {

constexpr std::size_t raw_key_size = 32;
constexpr std::uint8_t der_sequence = 0x30;

/// Open5GS does not parse DER. It wants the first block with this label to have a fixed size and fixed first octets.
std::optional<SecretBytes> read_fixed_pem(std::string_view text, std::string_view label, std::size_t size,
                                          std::string_view first_octets) {
  constexpr std::size_t longest_file = 8192;
  text = text.substr(0, longest_file);
  const std::string begin = concat("-----BEGIN ", label, "-----");
  const std::size_t start = text.find(begin);
  if (start == std::string_view::npos || text.find("-----END ", start) == std::string_view::npos) return std::nullopt;
  text.remove_prefix(start + begin.size());
  auto der = decode_base64(consume_until(text, '-'));
  const bool fits = der && der->size() == size && as_text(*der).starts_with(as_text(from_hex(first_octets)));
  return fits ? der : std::nullopt;
}

std::optional<SecretBytes> read_hex_digits(std::string_view text) {
  SecretBytes octets;
  if (!is_hex(text) || !append_loose_hex(text, octets) || octets.size() != raw_key_size) return std::nullopt;
  return octets;
}

/// Go's standard decoder wants the padding, and takes neither spaces nor the URL alphabet.
std::optional<SecretBytes> read_strict_base64(std::string_view text) {
  if (text.size() % 4 != 0 || text.find_first_of("-_ \t") != std::string_view::npos) return std::nullopt;
  return decode_base64(text);
}

SecretBytes base64_of(ByteView octets) {
  SecretBytes text((octets.size() + 2) / 3 * 4 + 1);
  EVP_EncodeBlock(text.data(), octets.data(), static_cast<int>(octets.size()));
  text.pop_back();  // This is the NUL that OpenSSL adds.
  return text;
}

}  // namespace

std::string_view describe_form(KeyForm form) {
  if (form == KeyForm::pkcs8_file) return "a PEM `PRIVATE KEY` of 48 octets";
  if (form == KeyForm::sec1_file) return "a PEM `EC PRIVATE KEY` of 121 octets";
  if (form == KeyForm::base64) return "the base64 of its 32 octets";
  if (form == KeyForm::base64_of_der) return "the base64 of its DER, such as PKCS#8";
  return "64 hex digits";
}

std::optional<SecretBytes> read_in_form(KeyForm form, std::string_view content) {
  if (form == KeyForm::pkcs8_file)
    return read_fixed_pem(content, "PRIVATE KEY", 48, "302e020100300506032b656e04220420");
  if (form == KeyForm::sec1_file) return read_fixed_pem(content, "EC PRIVATE KEY", 121, "30770201010420");
  if (form == KeyForm::hex) return read_hex_digits(content);
  if (form == KeyForm::hex_with_separators) {
    // OAI's decoder skips all that is no hex digit. So colons do no harm, but the 0 of a `0x` shifts the key.
    SecretBytes digits;
    std::copy_if(content.begin(), content.end(), std::back_inserter(digits), [](char c) { return hex_value(c) >= 0; });
    return read_hex_digits(as_text(digits));
  }
  auto octets = read_strict_base64(content);
  if (!octets) return std::nullopt;
  // The shortest DER of a P-256 key that names its curve has 51 octets. The 48 that 64 hex digits give are fewer.
  constexpr std::size_t shortest_der = 51;
  const bool fits = form == KeyForm::base64 ? octets->size() == raw_key_size
                                            : octets->size() >= shortest_der && octets->front() == der_sequence;
  return fits ? octets : std::nullopt;
}

SecretBytes write_in_form(KeyForm form, const Kem& kem, ByteView raw) {
  if (form == KeyForm::pkcs8_file) return write_pem_key(kem, raw);
  if (form == KeyForm::sec1_file) return write_sec1_pem_key(raw);
  if (form == KeyForm::base64) return base64_of(raw);
  if (form == KeyForm::base64_of_der) return base64_of(write_der_key(kem.parts()[0], raw));
  SecretBytes digits;
  for (const unsigned octet : raw) {
    digits.push_back(static_cast<std::uint8_t>(hex_digit(octet >> 4U)));
    digits.push_back(static_cast<std::uint8_t>(hex_digit(octet)));
  }
  return digits;
}

std::string write_public_beside(KeyForm form, ByteView public_key) {
  const bool in_base64 = form == KeyForm::base64 || form == KeyForm::base64_of_der;
  return in_base64 ? std::string(as_text(base64_of(public_key))) : to_hex(public_key);
}

}  // namespace sidf::keyring

#include "suci/keys/key_import.hpp"

#include <algorithm>

#include "base/base64.hpp"
#include "base/errors.hpp"
#include "base/hex.hpp"
#include "base/text_decoder.hpp"
#include "suci/crypto/mlkem/mlkem768.hpp"
#include "suci/crypto/p256/point.hpp"
#include "suci/keys/published.hpp"

namespace sidf {
namespace {

constexpr std::string_view public_key_given = "this is a public key; the private key belongs here";

/// What a file holds: PEM or DER structures, which name their algorithm, or else bare octets.
struct KeyContent {
  std::vector<KeyPart> parts;
  SecretBytes octets;
};

bool is_plain_text(ByteView text) {
  return is_utf8(as_text(text)) &&
         std::all_of(text.begin(), text.end(),
                     [](std::uint8_t c) { return c >= 0x20 || is_space(static_cast<char>(c)); }) &&
         std::any_of(text.begin(), text.end(), [](std::uint8_t c) { return c < 0x80; });
}

/// PEM pasted from a web page or a YAML file is often indented or double-spaced.
SecretBytes tidy_pem(std::string_view text) {
  SecretBytes tidy;
  bool after_header_field = false;
  while (!text.empty()) {
    const std::string_view line = trim(consume_until(text, '\n'));
    if (line.empty() && !after_header_field) continue;
    after_header_field = line.starts_with("DEK-Info:");
    append(tidy, as_bytes(line));
    tidy.push_back('\n');
  }
  return tidy;
}

std::string_view without_quotes(std::string_view text) {
  const bool quoted = text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

SecretBytes decode_hex_or_base64(std::string_view text) {
  SecretBytes octets;
  if (append_loose_hex(text, octets)) return octets;
  if (text.find_first_not_of("0123456789abcdefABCDEFxX: \t\n") == std::string_view::npos) {
    throw SetupError("the hex has an odd number of digits");
  }
  // 64 hex digits with one typing error are valid base64. Reading them so would end in a puzzling error about the size.
  const auto hex_digits = std::count_if(text.begin(), text.end(), [](char c) { return hex_value(c) >= 0; });
  if (10 * hex_digits >= 9 * std::ssize(text)) throw SetupError("the hex holds a character that is no hex digit");
  if (auto decoded = decode_base64(text)) return std::move(*decoded);
  throw NotAKey("the content is no key in PEM, DER, hex, base64 or raw form");
}

KeyContent decode_content(ByteView content, const Passphrase& passphrase) {
  const SecretBytes decoded = decode_text(content);
  const std::string_view text = trim(as_text(decoded));
  if (text.find(pem_marker) != std::string_view::npos) {
    KeyContent pem{read_pem_keys(tidy_pem(text), passphrase)};
    if (pem.parts.empty()) throw SetupError("the PEM text holds no key, or its lines are broken up");
    return pem;
  }
  if (content.empty() || (text.empty() && content.size() < 32)) throw SetupError("the key is empty");
  // A raw key's random octets can pass for UTF-16, so decoded text counts only if it is all ASCII.
  const bool ascii = std::all_of(text.begin(), text.end(), [](char c) { return static_cast<std::uint8_t>(c) < 0x80; });
  const bool is_text = is_plain_text(content) || (ascii && is_plain_text(as_bytes(text)));
  KeyContent result{.octets = is_text ? decode_hex_or_base64(without_quotes(text))
                                      : SecretBytes(content.begin(), content.end())};
  if (auto part = read_der_key(result.octets, passphrase)) result.parts.push_back(std::move(*part));
  return result;
}

/// The part for each of the profile's algorithms, in the profile's order.
std::vector<const KeyPart*> select_parts(const Profile& profile, const std::vector<KeyPart>& parts) {
  const auto needed = profile.kem().parts();
  for (const KeyPart& part : parts) {
    if (std::find(needed.begin(), needed.end(), part.algorithm) != needed.end()) continue;
    throw WrongAlgorithm("wrong curve or algorithm: the key is ", algorithm_name(part.algorithm), ", and scheme ",
                         profile.name, " needs ", algorithm_name(needed[0]),
                         needed.size() > 1 ? concat(" and ", algorithm_name(needed[1])) : "");
  }
  std::vector<const KeyPart*> selected;
  for (const KeyAlgorithm algorithm : needed) {
    const auto matches = [algorithm](const KeyPart& part) { return part.algorithm == algorithm; };
    const auto count = std::count_if(parts.begin(), parts.end(), matches);
    if (count != 1) {
      throw SetupError("scheme ", profile.name, " needs one ", algorithm_name(algorithm), " key, and the file holds ",
                       count);
    }
    selected.push_back(&*std::find_if(parts.begin(), parts.end(), matches));
  }
  return selected;
}

/// An X25519 public key has the size of a private key, so it is recognised only if it is a well-known test key.
bool is_bare_public_key(ByteView octets) {
  return decode_p256_point(octets) || octets.size() == mlkem::encapsulation_key_size ||
         octets.size() == mlkem::encapsulation_key_size + 32 || (octets.size() == 32 && is_guarded_key(octets));
}

/// Drops the `00` that OpenSSL prints before a scalar whose top bit is set, or the line end after raw octets.
ByteView without_padding(const Profile& profile, ByteView octets, bool raw_file) {
  const std::size_t size = profile.kem().private_size();
  if (octets.size() <= size) return octets;
  const std::string_view excess = as_text(octets.subspan(size));
  const bool line_end = raw_file && (excess == "\n" || excess == "\r\n");
  if (line_end) return octets.first(size);
  return octets.size() == size + 1 && octets[0] == 0 ? octets.subspan(1) : octets;
}

}  // namespace

SecretBytes read_private_key(const Profile& profile, ByteView content, const Passphrase& passphrase) {
  KeyContent found = decode_content(content, passphrase);
  if (found.parts.empty()) {
    const ByteView raw = without_padding(profile, found.octets, found.octets.size() == content.size());
    if (is_bare_public_key(raw)) throw SetupError(public_key_given);
    return {raw.begin(), raw.end()};
  }
  std::erase_if(found.parts, [](const KeyPart& part) { return part.private_key.empty(); });
  if (found.parts.empty()) throw SetupError(public_key_given);
  const auto selected = select_parts(profile, found.parts);
  SecretBytes raw;
  for (const KeyPart* part : selected) append(raw, part->private_key);
  const std::string_view stated = as_text(selected[0]->public_key);
  if (!stated.empty() &&
      !as_text(profile.kem().import_private_key(raw, Backend::openssl)->public_key()).starts_with(stated))
    throw SetupError("the key is damaged: its seed does not give the public key stored beside it");
  return raw;
}

std::unique_ptr<PrivateKey> import_private_key(const Profile& profile, ByteView content, const Passphrase& passphrase,
                                               Backend backend) {
  return profile.kem().import_private_key(read_private_key(profile, content, passphrase), backend);
}

Bytes import_public_key(const Profile& profile, ByteView content) {
  KeyContent found = decode_content(content, std::nullopt);
  if (found.parts.empty()) return profile.kem().import_public_key(found.octets);
  std::erase_if(found.parts, [](const KeyPart& part) { return !part.private_key.empty(); });
  if (found.parts.empty()) throw SetupError("this is a private key; the public key belongs here");
  Bytes encoded;
  for (const KeyPart* part : select_parts(profile, found.parts)) append(encoded, part->public_key);
  return profile.kem().import_public_key(encoded);
}

bool declares_a_key(ByteView content) { return !decode_content(content, std::nullopt).parts.empty(); }

}  // namespace sidf

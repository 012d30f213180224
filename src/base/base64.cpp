#include "base/base64.hpp"

#include <openssl/evp.h>

#include "base/text.hpp"

namespace sidf {

std::optional<SecretBytes> decode_base64(std::string_view text) {
  text = trim(text);
  for (int padding = 0; padding < 2 && text.ends_with('='); ++padding) text.remove_suffix(1);
  SecretBytes standard;
  standard.reserve(text.size() + 3);
  for (const char c : text) {
    if (is_space(c)) continue;
    const char letter = c == '-' ? '+' : c == '_' ? '/' : c;
    if (!is_alphanumeric(letter) && letter != '+' && letter != '/') return std::nullopt;
    standard.push_back(static_cast<std::uint8_t>(letter));
  }
  if (standard.empty() || standard.size() % 4 == 1) return std::nullopt;
  const std::size_t size = standard.size() * 3 / 4;
  standard.resize((standard.size() + 3) / 4 * 4, 'A');
  SecretBytes octets(standard.size());
  if (EVP_DecodeBlock(octets.data(), standard.data(), static_cast<int>(standard.size())) < 0) return std::nullopt;
  octets.resize(size);
  return octets;
}

}  // namespace sidf

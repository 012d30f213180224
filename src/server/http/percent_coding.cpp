#include "server/http/percent_coding.hpp"

#include "base/hex.hpp"
#include "base/text.hpp"

namespace sidf::server {

std::string percent_decoded(std::string_view text) {
  std::string out;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool escape = text[i] == '%' && i + 2 < text.size() && is_hex(text.substr(i + 1, 2));
    out += escape ? static_cast<char>(hex_value(text[i + 1]) * 16 + hex_value(text[i + 2])) : text[i];
    if (escape) i += 2;
  }
  return out;
}

std::string percent_encoded(std::string_view text) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string out;
  for (const char c : text) {
    const std::size_t octet = static_cast<std::uint8_t>(c);
    if (is_alphanumeric(c) || c == '-' || c == '.' || c == '_' || c == '~') {
      out += c;
    } else {
      out += {'%', digits[octet >> 4], digits[octet & 0xf]};
    }
  }
  return out;
}

}  // namespace sidf::server

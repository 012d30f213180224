#include "gateway/rewriting.hpp"

#include "api/request_body.hpp"
#include "base/hex.hpp"
#include "base/json_text.hpp"
#include "base/text.hpp"
#include "identity/forms.hpp"

namespace sidf {
namespace {

constexpr std::string_view ueau_root = "/nudm-ueau/v1/";

/// A `%` without two hex digits stays as it is.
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

/// The standard lets any text be a SUPI, so text without a SUCI's prefix counts only if it reads as one.
bool is_meant_as_suci(std::string_view text) {
  std::string_view trimmed = trim(text);
  if (consume_prefix(trimmed, "suci-")) return true;
  if (consume_prefix(trimmed, "type") && trimmed.find(".rid") == 1) return true;
  Suci suci;
  return !read_suci(text, {}, suci);
}

}  // namespace

std::optional<UeauPath> find_suci_in_path(std::string_view path) {
  if (!path.starts_with(ueau_root)) return std::nullopt;
  path.remove_prefix(ueau_root.size());
  const std::string_view segment = path.substr(0, path.find_first_of("/?"));
  std::string identity = percent_decoded(segment);
  if (!is_meant_as_suci(identity)) return std::nullopt;
  return UeauPath{std::move(identity), std::string(path.substr(segment.size()))};
}

std::string path_with_supi(const UeauPath& path, std::string_view supi) {
  return concat(ueau_root, percent_encoded(supi), path.rest);
}

bool add_supi_member(std::string& body, std::string_view supi) {
  if (!api::is_object_without(body, "supi")) return false;
  const std::size_t closing_brace = body.rfind('}');
  std::string member =
      trim(std::string_view(body).substr(0, closing_brace)).ends_with('{') ? R"("supi":)" : R"(,"supi":)";
  append_json_string(member, supi);
  body.insert(closing_brace, member);
  return true;
}

}  // namespace sidf

#include "suci/identity/supi.hpp"

#include <array>

#include "base/text.hpp"
#include "suci/identity/fields.hpp"

namespace sidf {
namespace {

/// Indexed by SupiType.
constexpr std::array<std::string_view, 4> supi_prefixes = {"imsi-", "nai-", "gli-", "gci-"};

std::optional<SupiType> consume_supi_prefix(std::string_view& text) {
  for (std::size_t type = 0; type < supi_prefixes.size(); ++type) {
    if (consume_prefix(text, supi_prefixes[type])) return static_cast<SupiType>(type);
  }
  return std::nullopt;
}

}  // namespace

bool has_supi_prefix(std::string_view text) { return consume_supi_prefix(text).has_value(); }

MaybeFault write_supi(const Suci& suci, ByteView plaintext, std::string& supi) {
  supi = supi_prefixes[static_cast<std::size_t>(suci.supi_type)];
  supi += suci.home_network.mcc;
  supi += suci.home_network.mnc;
  if (auto fault = append_subscriber(suci, plaintext, supi)) {
    supi.clear();
    return fault;
  }
  if (suci.supi_type != SupiType::imsi) supi.append("@").append(suci.home_network.realm);
  return {};
}

MaybeFault read_supi(std::string_view supi, unsigned mnc_digits, Suci& suci) {
  supi = trim(supi);
  const auto type = consume_supi_prefix(supi);
  if (!type) return invalid("a SUPI starts with imsi-, nai-, gli- or gci-");
  suci.supi_type = *type;
  suci.scheme = null_scheme;
  if (type != SupiType::imsi) {
    const std::string_view username = consume_until(supi, '@');
    suci.home_network = {.realm = std::string(supi)};
    if (auto fault = check_realm(supi)) return fault;
    return read_output(username, suci);
  }
  if (mnc_digits != 2 && mnc_digits != 3) return invalid("the MNC must be 2 or 3 digits");
  if (!is_digits(supi, 3 + mnc_digits + 1, max_imsi_digits)) {
    return invalid("an IMSI is an MCC, an MNC and an MSIN, of 15 digits at most");
  }
  suci.home_network = {.mcc = std::string(supi.substr(0, 3)), .mnc = std::string(supi.substr(3, mnc_digits))};
  return read_output(supi.substr(3 + mnc_digits), suci);
}

}  // namespace sidf

#include "suci/identity/forms.hpp"

#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/supi.hpp"

namespace sidf {

std::optional<SuciForm> detect_form(std::string_view text) {
  if (text.empty()) return std::nullopt;
  // A decorated NAI starts with a realm, which may look like anything. No other form has an `@`.
  if (text.find('@') != std::string_view::npos && starts_like_nai(text)) return SuciForm::nai;
  if (consume_prefix(text, "suci-")) return SuciForm::service_string;
  if (consume_prefix(text, "type") || unwrap_free5gc_nai(text)) return SuciForm::nai;
  if (is_digit(text[0]) && text.find('-') != std::string_view::npos) return SuciForm::service_string;
  if (text.starts_with("0x") || text.starts_with("0X") || (text.size() >= 2 && is_hex(text.substr(0, 2)))) {
    return SuciForm::nas_hex;
  }
  return std::nullopt;
}

MaybeFault read_suci(std::string_view text, ServedNetworks served, Suci& suci) {
  text = trim(text);
  if (text.empty()) return invalid("the SUCI is empty");
  if (text.size() > max_suci_text) return invalid("the SUCI is longer than 16 KiB");
  const auto form = detect_form(text);
  if (!form && has_supi_prefix(text)) return invalid("the prefix is that of a SUPI, not of a SUCI");
  if (!form) return invalid("the prefix fits no form of a SUCI: a service string, a NAI, or NAS octets in hex");

  suci.home_network.mcc.clear();
  suci.home_network.mnc.clear();
  suci.home_network.realm.clear();
  suci.nid.clear();
  suci.key_id = 0;
  suci.output_misaligned = false;
  if (form == SuciForm::service_string) return read_service_string(text, served, suci);
  if (form == SuciForm::nas_hex) return read_nas_hex(text, served, suci);
  const auto unwrapped = unwrap_free5gc_nai(text);
  return read_nai(unwrapped ? *unwrapped : text, served, suci);
}

Result<Suci> parse_suci(std::string_view text, std::span<const ServedNetwork> served) {
  Suci suci;
  if (auto fault = read_suci(text, served, suci)) return fault->to_error();
  return suci;
}

Result<std::string> format_suci(const Suci& suci, SuciForm form) {
  if (auto fault = check_fields(suci)) return fault->to_error();
  if (form == SuciForm::service_string) return write_service_string(suci);
  return form == SuciForm::nai ? write_nai(suci) : write_nas_hex(suci);
}

}  // namespace sidf

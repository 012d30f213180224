#include "suci/identity/fields.hpp"

#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"

namespace sidf {
namespace {

constexpr unsigned bcd_filler = 0xf;
constexpr Fault bad_msin = invalid("the MSIN must be one or more decimal digits");
constexpr Fault no_output = invalid("the scheme output is missing");
constexpr Fault concealed_line_identifier = invalid("the protection scheme of a GLI or GCI must be the null scheme");

bool is_line_identifier(SupiType type) { return type == SupiType::gli || type == SupiType::gci; }

/// Whether `text` is UTF-8 without C1 controls, and each of its dot-separated parts passes `is_part`.
template <typename Check>
bool is_dotted(std::string_view text, const Check& is_part) {
  if (text.empty() || text.size() > max_nai_part || text.back() == '.' || !is_utf8(text)) return false;
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if (text[i] == '\xc2' && static_cast<std::uint8_t>(text[i + 1]) < 0xa0) return false;
  }
  while (!text.empty()) {
    const std::string_view part = consume_until(text, '.');
    if (part.empty() || !is_part(part)) return false;
  }
  return true;
}

bool is_made_of(std::string_view text, std::string_view punctuation) {
  return std::all_of(text.begin(), text.end(), [punctuation](char c) {
    return is_alphanumeric(c) || static_cast<std::uint8_t>(c) >= 0x80 || punctuation.find(c) != std::string_view::npos;
  });
}

MaybeFault check_username(const Suci& suci, std::string_view username) {
  if (username.empty()) {
    const bool anonymous = suci.supi_type == SupiType::network_specific && suci.scheme == null_scheme;
    return anonymous ? MaybeFault{} : invalid("the username is empty");
  }
  if (username.size() > max_nai_part) return invalid("the username is longer than 253 octets");
  if (!is_dotted(username, [](std::string_view part) { return is_made_of(part, "!#$%&'*+-/=?^_`{|}~"); })) {
    return invalid("the username is not UTF-8 of the form that RFC 7542 allows");
  }
  return {};
}

MaybeFault check_msin(const Suci& suci, std::string_view msin) {
  if (!is_digits(msin, 1, max_suci_text)) return bad_msin;
  if (suci.home_network.mcc.size() + suci.home_network.mnc.size() + msin.size() > max_imsi_digits) {
    return invalid("the MSIN is too long: an IMSI has 15 digits at most");
  }
  return {};
}

}  // namespace

MaybeFault check_plmn(std::string_view mcc, std::string_view mnc) {
  if (!is_digits(mcc, 3, 3)) return invalid("the MCC must be 3 digits");
  if (!is_digits(mnc, 2, 3)) return invalid("the MNC must be 2 or 3 digits");
  return {};
}

MaybeFault check_realm(std::string_view realm) {
  if (realm.empty()) return invalid("the realm is missing: a NAI ends in @ and a realm, so this one may be cut short");
  if (realm.size() > max_nai_part) return invalid("the realm is longer than 253 octets");
  if (!is_utf8(realm)) return invalid("the realm is not UTF-8");
  const auto is_label = [](std::string_view label) {
    return label.front() != '-' && label.back() != '-' && is_made_of(label, "-");
  };
  return is_dotted(realm, is_label) ? MaybeFault{} : invalid("the realm must be a domain name");
}

MaybeFault check_routing_indicator(std::string_view digits) {
  return is_digits(digits, 1, 4) ? MaybeFault{} : invalid("the routing indicator must be 1 to 4 digits");
}

MaybeFault check_fields(const Suci& suci) {
  const HomeNetwork& home = suci.home_network;
  if (suci.supi_type > SupiType::gci) return invalid("the SUPI type must be 0 to 3");
  if (auto fault = suci.supi_type == SupiType::imsi ? check_plmn(home.mcc, home.mnc) : check_realm(home.realm))
    return fault;
  if (!is_hex(suci.nid)) return invalid("the NID must be hex");
  if (auto fault = check_routing_indicator(suci.routing_indicator)) return fault;
  if (suci.scheme > last_scheme) return invalid("the protection scheme must be 0 to 15");
  if (suci.scheme == null_scheme) {
    std::string subscriber;
    return append_subscriber(suci, suci.output, subscriber);
  }
  if (is_line_identifier(suci.supi_type)) return concealed_line_identifier;
  if (suci.output_misaligned) return invalid("the scheme output has half an octet, or parts of the wrong size");
  return suci.output.empty() ? no_output : MaybeFault{};
}

std::size_t ephemeral_key_size(std::uint8_t scheme, ByteView output) {
  if (scheme == profile_a_scheme) return 32;
  return !output.empty() && output[0] == 0x04 ? 65 : 33;
}

std::string_view unset_as_zero(std::string_view text) {
  return text.size() <= 4 && text.find_first_not_of("fF") == std::string_view::npos ? "0" : text;
}

MaybeFault read_supi_type(std::string_view text, Suci& suci) {
  if (!is_digits(text, 1, 1) || text[0] > '7') return invalid("the SUPI type must be one digit, 0 to 3");
  if (text[0] > '3') return invalid("the SUPI type is a spare value; 0 to 3 are defined");
  suci.supi_type = static_cast<SupiType>(text[0] - '0');
  return {};
}

MaybeFault read_routing_indicator(std::string_view text, Suci& suci) {
  if (auto fault = check_routing_indicator(text)) return fault;
  suci.routing_indicator = text;
  return {};
}

MaybeFault read_scheme(std::uint8_t scheme, Suci& suci) {
  if (scheme != null_scheme && is_line_identifier(suci.supi_type)) return concealed_line_identifier;
  suci.scheme = scheme;
  return {};
}

MaybeFault read_key_id(std::string_view text, Suci& suci) {
  const auto id = parse_decimal(text, 255);
  if (!id || text.size() > 3) return invalid("the key id must be a number from 0 to 255");
  suci.key_id = static_cast<std::uint8_t>(*id);
  return {};
}

MaybeFault read_output(std::string_view text, Suci& suci) {
  suci.output.clear();
  suci.output_misaligned = suci.scheme != null_scheme && text.size() % 2 != 0;
  if (suci.scheme != null_scheme) {
    if (text.empty()) return no_output;
    return append_hex(text, suci.output) ? MaybeFault{} : invalid("the scheme output must be hex");
  }
  if (suci.supi_type != SupiType::imsi) {
    append(suci.output, as_bytes(text));
    return check_username(suci, text);
  }
  if (text.empty()) return invalid("the scheme output is missing: it must hold the MSIN");
  if (auto fault = check_msin(suci, text)) return fault;
  append_bcd(text, suci.output);
  return {};
}

std::string output_text(const Suci& suci) {
  if (suci.scheme != null_scheme) return to_hex(suci.output);
  std::string subscriber;
  append_subscriber(suci, suci.output, subscriber);
  return subscriber;
}

MaybeFault append_subscriber(const Suci& suci, ByteView plaintext, std::string& out) {
  if (suci.supi_type != SupiType::imsi) {
    out += as_text(plaintext);
    return check_username(suci, as_text(plaintext));
  }
  const std::size_t start = out.size();
  if (!append_bcd_digits(plaintext, out)) return bad_msin;
  return check_msin(suci, std::string_view(out).substr(start));
}

void append_bcd(std::string_view digits, Bytes& out) {
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    const int high = i + 1 < digits.size() ? digits[i + 1] - '0' : int{bcd_filler};
    out.push_back(static_cast<std::uint8_t>(high << 4 | (digits[i] - '0')));
  }
}

bool append_bcd_digits(ByteView bcd, std::string& out) {
  bool filling = false;
  for (const unsigned octet : bcd) {
    for (const unsigned nibble : {octet & 0xf, octet >> 4}) {
      if (nibble == bcd_filler) {
        filling = true;
      } else if (filling || nibble > 9) {
        return false;
      } else {
        out += static_cast<char>('0' + nibble);
      }
    }
  }
  return true;
}

}  // namespace sidf

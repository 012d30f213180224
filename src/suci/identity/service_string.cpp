// A SUCI as the service interfaces write it (TS 29.503 annex C), such as suci-0-001-01-0-0-0-0123456789.
#include <algorithm>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"

namespace sidf {
namespace {

constexpr Fault ambiguous_realm = invalid(
    "the realm is ambiguous: it could end at more than one hyphen; list it in home_networks, or use the NAI form");

/// Spellings that real cores write although annex C does not: a key id such as `01`, and an empty or `ffff` routing
/// indicator.
struct Leniency {
  bool key_id_zeros = false;
  bool unset_routing_indicator = false;
};

/// Reads `<routing indicator>-<scheme>-<key id>-<output>`, and counts the fields that were right.
MaybeFault read_tail(std::string_view text, Leniency allowed, Suci& suci, int& good_fields) {
  good_fields = 0;
  const bool has_scheme = text.find('-') != std::string_view::npos;
  std::string_view indicator = consume_until(text, '-');
  if (allowed.unset_routing_indicator && has_scheme) indicator = unset_as_zero(indicator);
  if (auto fault = read_routing_indicator(indicator, suci)) return fault;
  ++good_fields;
  const std::string_view scheme = consume_until(text, '-');
  if (scheme.size() != 1 || !is_hex(scheme)) return invalid("the protection scheme must be one hex digit");
  ++good_fields;
  const bool has_output = text.find('-') != std::string_view::npos;
  const std::string_view key_id = consume_until(text, '-');
  if (auto fault = read_key_id(key_id, suci)) return fault;
  if (!allowed.key_id_zeros && key_id.size() > 1 && key_id[0] == '0') {
    return invalid("the key id must have no leading zero");
  }
  ++good_fields;
  if (!has_output) return invalid("the scheme output is missing");
  if (auto fault = read_scheme(static_cast<std::uint8_t>(hex_value(scheme[0])), suci)) return fault;
  return read_output(text, suci);
}

/// Reads `<realm>-<tail>` with the realm ending at `hyphen`.
MaybeFault read_split(std::string_view text, std::size_t hyphen, Leniency allowed, Suci& suci, int& good_fields) {
  if (auto fault = read_tail(text.substr(hyphen + 1), allowed, suci, good_fields)) return fault;
  ++good_fields;
  suci.home_network.realm = text.substr(0, hyphen);
  return check_realm(suci.home_network.realm);
}

/// A realm and a username may both hold hyphens, so the realm is tried as ending at each one. If several splits are
/// valid, the served networks must decide. If none is, the fault is that of the split with the most valid fields.
MaybeFault read_realm_and_tail(std::string_view text, ServedNetworks served, Leniency allowed, Suci& suci) {
  struct Candidates {
    int count = 0;
    std::size_t hyphen = 0;
  };
  Candidates valid;
  Candidates listed;
  Fault nearest_miss = invalid(text.size() > max_nai_part ? "the realm is longer than 253 octets"
                                                          : "a routing indicator must follow the realm");
  int most_good_fields = -1;
  int good_fields = 0;
  for (std::size_t hyphen = text.find('-'); hyphen <= max_nai_part; hyphen = text.find('-', hyphen + 1)) {
    if (auto fault = read_split(text, hyphen, allowed, suci, good_fields)) {
      if (good_fields > most_good_fields) nearest_miss = *fault;
      most_good_fields = std::max(most_good_fields, good_fields);
      continue;
    }
    valid = {valid.count + 1, hyphen};
    if (is_listed(served, suci.home_network)) listed = {listed.count + 1, hyphen};
  }
  if (valid.count == 0) return nearest_miss;
  if (valid.count > 1 && listed.count != 1) return ambiguous_realm;
  return read_split(text, valid.count == 1 ? valid.hyphen : listed.hyphen, allowed, suci, good_fields);
}

}  // namespace

MaybeFault read_service_string(std::string_view text, ServedNetworks served, Suci& suci) {
  consume_prefix(text, "suci-");
  if (auto fault = read_supi_type(consume_until(text, '-'), suci)) return fault;
  if (suci.supi_type != SupiType::imsi) {
    // Each lenient spelling makes more splits valid. A key id with leading zeros is never taken here, since a GCI's MAC
    // address (`00-00-5e-...`) would then read as fields. An unset routing indicator is taken only if all else fails.
    const MaybeFault fault = read_realm_and_tail(text, served, {}, suci);
    if (!fault || fault == ambiguous_realm) return fault;
    return read_realm_and_tail(text, served, {.unset_routing_indicator = true}, suci);
  }

  const std::string_view mcc = consume_until(text, '-');
  const std::string_view mnc = consume_until(text, '-');
  if (auto fault = check_plmn(mcc, mnc)) return fault;
  suci.home_network.mcc = mcc;
  suci.home_network.mnc = mnc;
  int good_fields = 0;
  return read_tail(text, {.key_id_zeros = true, .unset_routing_indicator = true}, suci, good_fields);
}

std::string write_service_string(const Suci& suci) {
  const HomeNetwork& home = suci.home_network;
  return concat("suci-", static_cast<int>(suci.supi_type), "-",
                suci.supi_type == SupiType::imsi ? concat(home.mcc, "-", home.mnc) : home.realm, "-",
                suci.routing_indicator, "-", std::string(1, hex_digit(suci.scheme)), "-", suci.key_id, "-",
                output_text(suci));
}

}  // namespace sidf

// A SUCI as a NAI (TS 23.003 28.7.3), such as type0.rid0.schid0.userid0123456789@5gc.mnc001.mcc001.3gppnetwork.org.
#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"

namespace sidf {
namespace {

constexpr std::size_t longest_msin = 10;

/// Removes `<label><value>.` and gives the value; empty if the label is not there.
std::optional<std::string_view> consume_labelled(std::string_view& text, std::string_view label) {
  if (!consume_prefix(text, label)) return std::nullopt;
  return consume_until(text, '.');
}

/// Removes and returns the last label of a realm.
std::string_view consume_last_label(std::string_view& realm) {
  const std::size_t dot = realm.rfind('.');
  const std::string_view label = realm.substr(dot + 1);
  realm = realm.substr(0, dot == std::string_view::npos ? 0 : dot);
  return label;
}

/// Reads `<any labels>.[nid<hex>.]mnc<3 digits>.mcc<3 digits>.3gppnetwork.org`, and leaves the MNC at three digits.
MaybeFault read_plmn_realm(std::string_view realm, Suci& suci) {
  const auto last_labelled = [&realm](std::string_view name) {
    std::string_view last = consume_last_label(realm);
    return consume_labelled(last, name);
  };
  const bool of_3gpp = !check_realm(realm) && last_labelled("org") == "" && last_labelled("3gppnetwork") == "";
  const std::string_view mcc = last_labelled("mcc").value_or("");
  const std::string_view mnc = last_labelled("mnc").value_or("");
  const auto nid = last_labelled("nid");
  if (!of_3gpp || !is_digits(mnc, 3, 3) || !is_digits(mcc, 3, 3)) {
    return invalid("the realm of an IMSI must end in mnc<3 digits>.mcc<3 digits>.3gppnetwork.org");
  }
  constexpr std::size_t longest_nid = 60;  // what a DNS label leaves after "nid"
  if (nid && (nid->empty() || nid->size() > longest_nid || !is_hex(*nid)))
    return invalid("the NID in the realm must be hex");
  suci.nid = nid.value_or("");
  suci.home_network.mcc = mcc;
  suci.home_network.mnc = mnc;
  return {};
}

/// A realm pads a two-digit MNC with a zero, so `mnc001` is 01 or 001. This keeps three digits only if `served` lists
/// just that network. It returns false if `served` does not decide, and then leaves two digits.
bool settle_mnc(ServedNetworks served, HomeNetwork& home) {
  if (home.mnc[0] != '0') return true;
  const bool long_listed = is_listed(served, home);
  home.mnc.erase(0, 1);
  const bool short_listed = is_listed(served, home);
  if (long_listed && !short_listed) home.mnc.insert(home.mnc.begin(), '0');
  return long_listed != short_listed;
}

MaybeFault read_ecies_parts(std::string_view text, Suci& suci) {
  const auto key = consume_labelled(text, "ecckey");
  if (!key) return invalid("the scheme output must start with ecckey");
  const auto ciphertext = consume_labelled(text, "cip");
  if (!ciphertext) return invalid("the scheme output must have cip after ecckey");
  if (!consume_prefix(text, "mac")) return invalid("the scheme output must have mac after cip");
  suci.output.clear();
  if (!append_hex(*key, suci.output) || !append_hex(*ciphertext, suci.output) || !append_hex(text, suci.output)) {
    return invalid("the scheme output's ecckey, cip and mac must be hex");
  }
  suci.output_misaligned = key->size() != 2 * ephemeral_key_size(suci.scheme, suci.output) ||
                           ciphertext->size() % 2 != 0 || text.size() != 2 * tag_size;
  return {};
}

MaybeFault read_protected_part(std::string_view text, Suci& suci) {
  if (suci.scheme == null_scheme) {
    if (!consume_prefix(text, "userid")) return invalid("the scheme output must be userid under the null scheme");
    return read_output(text, suci);
  }
  if (auto fault = read_key_id(consume_labelled(text, "hnkey").value_or(""), suci)) return fault;
  // No layout is defined for the reserved schemes, so either is read, to be refused as unsupported.
  if (suci.scheme > profile_b_scheme && consume_prefix(text, "out")) return read_output(text, suci);
  if (suci.scheme >= first_operator_scheme) return invalid("the scheme output must be out under an operator's scheme");
  return read_ecies_parts(text, suci);
}

/// An IMSI has at most 15 digits, so an MSIN of ten digits proves that the MNC has two.
MaybeFault check_msin_settles_mnc(ServedNetworks served, const Suci& suci) {
  constexpr Fault unsettled = invalid(
      "the MNC is ambiguous: neither the realm nor the MSIN shows whether it has 2 or 3 digits; list the network in "
      "home_networks, or use another form of the SUCI");
  if (suci.scheme == null_scheme) return output_text(suci).size() == longest_msin ? MaybeFault{} : unsettled;
  return served.empty() || is_listed(served, suci.home_network) ? mnc_awaits_msin : unsettled;
}

std::string nai_realm(const Suci& suci) {
  const HomeNetwork& home = suci.home_network;
  if (suci.supi_type != SupiType::imsi) return home.realm;
  return concat("5gc.", suci.nid.empty() ? "" : concat("nid", suci.nid, "."), home.mnc.size() == 2 ? "mnc0" : "mnc",
                home.mnc, ".mcc", home.mcc, ".3gppnetwork.org");
}

bool starts_like_username(std::string_view text) {
  return consume_prefix(text, "type") && !text.empty() && equals_ignoring_case(text.substr(1, 4), ".rid");
}

/// Removes the `<realm>!` of a decorated NAI (RFC 7542 3.3.1), and gives that realm. Of several, the last is the home
/// realm, and the others are on the way to it.
std::optional<std::string_view> consume_home_realm(std::string_view& text) {
  std::optional<std::string_view> home;
  for (std::string_view rest = text; !starts_like_username(rest);) {
    if (rest.substr(0, max_nai_part + 1).find('!') == std::string_view::npos) return std::nullopt;
    home = consume_until(rest, '!');
    if (check_realm(*home)) return std::nullopt;
    if (starts_like_username(rest)) text = rest;
  }
  return home;
}

}  // namespace

bool starts_like_nai(std::string_view text) {
  consume_home_realm(text);
  return starts_like_username(text);
}

std::optional<std::string> unwrap_free5gc_nai(std::string_view text) {
  Bytes nai;
  if (!consume_prefix(text, "nai-1-") || text.size() % 2 != 0 || !append_hex(text, nai) ||
      !starts_like_nai(as_text(nai)))
    return std::nullopt;
  return std::string(as_text(nai));
}

MaybeFault read_nai(std::string_view text, ServedNetworks served, Suci& suci) {
  const auto home_realm = consume_home_realm(text);
  std::string_view user = consume_until(text, '@');
  if (home_realm) {
    if (auto fault = check_realm(text)) return fault;
    text = *home_realm;
  }
  if (auto fault = read_supi_type(consume_labelled(user, "type").value_or(""), suci)) return fault;
  if (text.empty()) return check_realm(text);
  bool mnc_settled = true;
  if (suci.supi_type == SupiType::imsi) {
    if (auto fault = read_plmn_realm(text, suci)) return fault;
    mnc_settled = settle_mnc(served, suci.home_network);
  } else {
    if (auto fault = check_realm(text)) return fault;
    suci.home_network.realm = text;
  }
  const auto indicator = consume_labelled(user, "rid");
  if (auto fault = read_routing_indicator(indicator ? unset_as_zero(*indicator) : "", suci)) return fault;
  const auto scheme = parse_decimal(consume_labelled(user, "schid").value_or(""), last_scheme);
  if (!scheme) return invalid("the protection scheme (schid) must be a number from 0 to 15");
  if (auto fault = read_scheme(static_cast<std::uint8_t>(*scheme), suci)) return fault;
  if (auto fault = read_protected_part(user, suci)) return fault;
  return mnc_settled ? MaybeFault{} : check_msin_settles_mnc(served, suci);
}

Result<std::string> write_nai(const Suci& suci) {
  std::string part;
  if (suci.scheme == null_scheme) {
    part = "userid" + output_text(suci);
  } else if (suci.scheme > profile_b_scheme) {
    part = concat("hnkey", suci.key_id, ".out", output_text(suci));
  } else {
    const ByteView output = suci.output;
    const std::size_t key_size = ephemeral_key_size(suci.scheme, output);
    if (output.size() < key_size + tag_size)
      return invalid("the scheme output is too short for a key and a tag").to_error();
    part = concat("hnkey", suci.key_id, ".ecckey", to_hex(output.first(key_size)), ".cip",
                  to_hex(output.subspan(key_size, output.size() - key_size - tag_size)), ".mac",
                  to_hex(output.last(tag_size)));
  }
  return concat("type", static_cast<int>(suci.supi_type), ".rid", suci.routing_indicator, ".schid", suci.scheme, ".",
                part, "@", nai_realm(suci));
}

}  // namespace sidf

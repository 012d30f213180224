#include <algorithm>
#include <sidf/sidf.hpp>

#include "base/errors.hpp"
#include "base/file.hpp"
#include "cli/commands.hpp"
#include "cli/key_options.hpp"
#include "cli/ordered_parallel.hpp"
#include "cli/terminal.hpp"
#include "report/ue_settings.hpp"
#include "suci/identity/fields.hpp"
#include "suci/keys/key_import.hpp"

namespace sidf::cli {
namespace {

template <typename T>
T value_or_throw(Result<T> result) {
  if (!result) throw SetupError(result.error().detail);
  return std::move(*result);
}

bool wants_null_scheme(const ConcealCommandOptions& options) {
  return options.scheme == "0" || equals_ignoring_case(options.scheme, "null");
}

PublicKey key_from_flags(const ConcealCommandOptions& options) {
  if (options.public_key.empty())
    throw SetupError("conceal needs a key: --key, -c or --public-key; or else --scheme null");
  if (options.scheme.empty() || !options.key_id) throw SetupError("--public-key needs --scheme and --key-id");
  const Profile& profile = profile_named(options.scheme);
  PublicKey key{{static_cast<std::uint8_t>(*options.key_id), profile.scheme}};
  if (options.scheme_id) key.name.scheme_id = static_cast<std::uint8_t>(*options.scheme_id);
  std::error_code unreadable;
  const bool is_file = std::filesystem::exists(options.public_key, unreadable) || !looks_like_key(options.public_key);
  key.octets = with_context(is_file ? options.public_key : "--public-key", [&] {
    return is_file ? import_public_key(profile, read_file(options.public_key))
                   : import_public_key(profile, as_bytes(options.public_key));
  });
  return key;
}

PublicKey key_from_set(const ConcealCommandOptions& options, const KeySet& keys, const HomeNetwork& home) {
  const auto id = options.key_id ? std::optional(static_cast<std::uint8_t>(*options.key_id)) : std::nullopt;
  auto matches = keys_on_offer(options.keys, keys, home, id);
  std::erase_if(matches, [&](const report::OfferedKey& match) {
    const Key& key = *match.key;
    return options.scheme_id.value_or(key.scheme_id) != key.scheme_id ||
           (!options.scheme.empty() && &profile_named(options.scheme) != key.profile);
  });
  if (matches.empty()) throw SetupError(options.keys.source_name(), " has no such key for ", network_name(home));
  if (matches.size() > 1)
    throw SetupError(options.keys.source_name(), " has ", matches.size(),
                     " keys that fit; choose with --key-id and --scheme");
  const Key& key = *matches[0].key;
  const ByteView octets = key.private_key->public_key();
  return {{matches[0].id, key.profile->scheme, key.scheme_id}, {octets.begin(), octets.end()}};
}

/// An IMSI does not show where its MNC ends. It has three digits if only that reading is a listed network.
unsigned mnc_digits_for(const std::string& supi, ServedNetworks served) {
  const auto listed = [&](unsigned digits) {
    const auto suci = sidf::conceal(supi, {.mnc_digits = digits});
    return suci && is_listed(served, suci->home_network);
  };
  return listed(3) && !listed(2) ? 3 : 2;
}

std::string routing_indicator_for(const HomeNetwork& home, ServedNetworks served) {
  for (const ServedNetwork& entry : served) {
    if (same_network(entry.network, home) && !entry.routing_indicators.empty()) return entry.routing_indicators.front();
  }
  return "0";
}

/// The SUPI whose MSIN is `step` above that of the null-scheme SUCI `plain`.
std::string later_imsi(const Suci& plain, std::uint64_t step) {
  if (plain.supi_type != SupiType::imsi) throw SetupError("--increment needs an IMSI");
  const std::string first = output_text(plain);
  const std::string msin = std::to_string(std::stoull(first) + step);
  if (msin.size() > first.size())
    throw SetupError("--increment would run past the last MSIN of ", first.size(), " digits");
  return concat("imsi-", plain.home_network.mcc, plain.home_network.mnc, std::string(first.size() - msin.size(), '0'),
                msin);
}

struct ConcealChunk {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  std::string lines;
};

}  // namespace

int conceal(const ConcealCommandOptions& options) {
  const auto keys = load_given_keys(options.keys);
  const ServedNetworks served = keys ? keys->served() : ServedNetworks();
  ConcealOptions settings{.mnc_digits = options.mnc_digits.value_or(mnc_digits_for(options.supi, served))};
  const Suci plain = value_or_throw(sidf::conceal(options.supi, settings));
  settings.routing_indicator =
      options.routing_indicator.empty() ? routing_indicator_for(plain.home_network, served) : options.routing_indicator;
  if (!wants_null_scheme(options)) {
    settings.key = keys ? key_from_set(options, *keys, plain.home_network) : key_from_flags(options);
  } else if (!options.public_key.empty()) {
    throw SetupError("the null scheme takes no --public-key");
  }
  if (options.increment) later_imsi(plain, options.count - 1);  // This throws before anything is printed.
  const SuciForm form = options.form == "nai"   ? SuciForm::nai
                        : options.form == "nas" ? SuciForm::nas_hex
                                                : SuciForm::service_string;

  std::uint64_t next = 0;
  run_in_order<ConcealChunk>(
      [&](ConcealChunk& chunk) {
        chunk.first = next;
        chunk.end = next = std::min(next + 256, options.count);
        return chunk.first < chunk.end;
      },
      [&](ConcealChunk& chunk) {
        chunk.lines.clear();
        for (std::uint64_t i = chunk.first; i < chunk.end; ++i) {
          const Suci suci =
              value_or_throw(sidf::conceal(options.increment ? later_imsi(plain, i) : options.supi, settings));
          chunk.lines.append(value_or_throw(format_suci(suci, form))).append("\n");
        }
      },
      [](const ConcealChunk& chunk) { print_result(chunk.lines); });
  return exit_done;
}

}  // namespace sidf::cli

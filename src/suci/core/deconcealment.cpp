#include "suci/core/deconcealment.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "suci/crypto/p256/point.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/forms.hpp"
#include "suci/identity/supi.hpp"
#include "suci/scheme/envelope.hpp"

namespace sidf {
namespace {

MaybeFault find_key(const KeySet& keys, Deconcealment& item) {
  const Suci& suci = item.suci;
  if (auto fault = check_served(keys.served(), suci)) return fault;
  if (suci.scheme == null_scheme) {
    if (keys.refused().null_scheme) return Fault{Cause::unsupported_scheme, "the null scheme is refused here"};
    return write_supi(suci, suci.output, item.supi);
  }
  if (keys.profile_for(suci.scheme) == nullptr) {
    return Fault{Cause::unsupported_scheme, suci.scheme < first_operator_scheme
                                                ? "the protection scheme is a reserved one"
                                                : "no key uses this protection scheme"};
  }
  item.key = keys.find(suci.home_network, suci.scheme, suci.key_id);
  if (item.key == nullptr) return Fault{Cause::unknown_key, "no key has this key id and protection scheme"};
  if (suci.output_misaligned) return wrong_length;
  if (keys.refused().uncompressed_points && suci.scheme == profile_b_scheme &&
      ephemeral_key_size(suci.scheme, suci.output) == p256_uncompressed_size) {
    return uncompressed_point;
  }
  return {};
}

MaybeFault read_plaintext(Deconcealment& item) {
  if (write_supi(item.suci, item.plaintext, item.supi)) return no_identity;
  if (item.mnc_assumed && item.supi.size() != std::string_view("imsi-").size() + max_imsi_digits) {
    item.supi.clear();
    return mnc_awaits_msin;
  }
  return {};
}

Opening opening_of(Deconcealment& item) {
  return {item.key->profile, item.key->private_key.get(), item.suci.output, &item.plaintext};
}

template <typename Open>
void open_and_read(std::span<Deconcealment* const> items, std::span<Opening> openings, const Open& open) {
  try {
    open();
  } catch (const std::exception&) {
    // Memory ran out, or a library failed. No SUCI can cause either.
    for (Opening& opening : openings) opening.fault = key_unavailable;
  }
  for (std::size_t i = 0; i < items.size(); ++i)
    items[i]->fault = openings[i].fault ? openings[i].fault : read_plaintext(*items[i]);
}

void open_batch(std::span<Deconcealment* const> items) {
  std::array<Opening, max_batch> storage;
  const std::span<Opening> openings = std::span(storage).first(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) openings[i] = opening_of(*items[i]);
  open_and_read(items, openings, [&] { open_envelopes(openings); });
}

}  // namespace

void resolve(const KeySet& keys, std::string_view text, Deconcealment& item) {
  item.key = nullptr;
  item.supi.clear();
  item.fault = read_suci(text, keys.served(), item.suci);
  item.mnc_assumed = item.fault == mnc_awaits_msin;
  item.parsed = !item.fault || item.mnc_assumed;
  if (item.parsed) item.fault = find_key(keys, item);
}

void open_pending(std::span<Deconcealment* const> items) {
  while (!items.empty()) {
    const std::size_t count = std::min(items.size(), max_batch);
    open_batch(items.first(count));
    items = items.subspan(count);
  }
}

void open_with_rivals(const KeySet& keys, std::span<Deconcealment* const> items) {
  open_pending(items);
  std::vector<std::pair<Deconcealment*, const Key*>> failed;
  for (Deconcealment* item : items) {
    if (item->fault == wrong_tag) failed.emplace_back(item, item->key);
  }
  // Each round tries the next key of every item, so that the retries too are opened in batches.
  for (std::size_t round = 0; !failed.empty(); ++round) {
    std::vector<Deconcealment*> retries;
    for (const auto& [item, first] : failed) {
      const auto rivals = keys.rivals_of(*first, item->suci.key_id);
      item->key = round < rivals.size() ? rivals[round] : first;
      if (item->key != first) retries.push_back(item);
    }
    open_pending(retries);
    std::erase_if(failed,
                  [](const auto& each) { return each.first->fault != wrong_tag || each.first->key == each.second; });
  }
}

std::optional<ByteView> begin_opening(Deconcealment& item) {
  if (const auto envelope = split_envelope(*item.key->profile, item.suci.output)) return envelope->encapsulation;
  item.fault = wrong_length;
  return std::nullopt;
}

void end_opening(Deconcealment& item, KemStatus status, ByteView secret) {
  Opening opening = opening_of(item);
  open_and_read(std::array{&item}, {&opening, 1}, [&] { open_decapsulated(opening, status, secret); });
}

void deconceal_all(const KeySet& keys, std::span<const std::string_view> texts, std::span<Deconcealment> items) {
  std::vector<Deconcealment*> pending;
  pending.reserve(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    resolve(keys, texts[i], items[i]);
    if (items[i].pending()) pending.push_back(&items[i]);
  }
  open_pending(pending);
}

std::string describe_fault(const Deconcealment& item) {
  const Fault& fault = item.fault.value();
  if (fault.cause == Cause::invalid_scheme_output) return concat(item.key->name(), " fails ", fault.reason);
  if (fault.cause == Cause::unknown_key)
    return concat("no key has id ", item.suci.key_id, " and protection scheme ", item.suci.scheme);
  return std::string(fault.reason);
}

}  // namespace sidf

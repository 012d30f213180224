#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "suci/identity/fault.hpp"
#include "suci/keys/key_set.hpp"

namespace sidf {

inline constexpr Fault no_identity = {Cause::invalid_scheme_output, "the plaintext check: it is no MSIN or username"};
inline constexpr Fault uncompressed_point = {Cause::invalid_scheme_output,
                                             "the ephemeral key check: `refuse` forbids an uncompressed point"};

/// One SUCI on its way to a SUPI. Reusing an object reuses its buffers.
struct Deconcealment {
  Suci suci;
  /// Whether the text could be read as a SUCI, so that `suci` holds its fields.
  bool parsed = false;
  /// A NAI pads its MNC to three digits, so `mnc001` may mean 01 or 001. If no served network settles that, two digits
  /// are assumed. The SUPI is then given only if the MSIN has ten digits, which leaves no room for a third.
  bool mnc_assumed = false;
  const Key* key = nullptr;
  Bytes plaintext;
  /// In the end there is either a fault or a SUPI.
  MaybeFault fault;
  std::string supi;

  bool pending() const { return !fault && supi.empty(); }
};

/// The cheap half of deconcealing: parses the text, checks the home network and finds the key. It leaves `item` pending
/// if the key must be used, and `keys` must then live until the item has been opened.
void resolve(const KeySet& keys, std::string_view text, Deconcealment& item);

/// The costly half: gives each of any number of pending items its SUPI or a fault.
void open_pending(std::span<Deconcealment* const> items);

/// Like open_pending, but an item that fails the tag check is also tried with the other keys that could be meant (see
/// KeySet::rivals_of). If all of them fail, the item keeps its first key.
void open_with_rivals(const KeySet& keys, std::span<Deconcealment* const> items);

/// open_pending in two steps, for a caller that must not wait for a RemoteKey. begin_opening returns what to pass to
/// RemoteKey::agree, or else gives the item a fault. end_opening takes the result of the agreement.
std::optional<ByteView> begin_opening(Deconcealment& item);
void end_opening(Deconcealment& item, KemStatus status, ByteView secret);

/// Resolves and opens each text. `items` must have the size of `texts`.
void deconceal_all(const KeySet& keys, std::span<const std::string_view> texts, std::span<Deconcealment> items);

/// A sentence for whoever holds the key. It names the step that failed, so it must not cross the network.
std::string describe_fault(const Deconcealment& item);

}  // namespace sidf

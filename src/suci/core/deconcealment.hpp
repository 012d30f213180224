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
  bool parsed = false;
  /// The MNC is taken to have two digits, which holds only if the MSIN has ten.
  bool mnc_assumed = false;
  const Key* key = nullptr;
  Bytes plaintext;
  /// In the end there is either a fault or a SUPI.
  MaybeFault fault;
  std::string supi;

  bool pending() const { return !fault && supi.empty(); }
};

/// The cheap half: parses, checks the home network and finds the key. It leaves `item` pending if a key
/// must be used; `keys` must then outlive open_pending.
void resolve(const KeySet& keys, std::string_view text, Deconcealment& item);

/// The costly half, for any number of pending items.
void open_pending(std::span<Deconcealment* const> items);

/// The same, and then tries the rivals of each key that fails the tag check. If all fail, the item keeps its first key.
void open_with_rivals(const KeySet& keys, std::span<Deconcealment* const> items);

/// open_pending in two steps, for a key whose agreement is made elsewhere. The first gives what that key must
/// decapsulate, or else gives the item a fault.
std::optional<ByteView> begin_opening(Deconcealment& item);
void end_opening(Deconcealment& item, KemStatus status, ByteView secret);

/// Both halves; `items` has the size of `texts`.
void deconceal_all(const KeySet& keys, std::span<const std::string_view> texts, std::span<Deconcealment> items);

/// A sentence for whoever holds the key. It names the step that failed, so it must not cross the network.
std::string describe_fault(const Deconcealment& item);

}  // namespace sidf

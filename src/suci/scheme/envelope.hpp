#pragma once

#include <span>

#include "suci/identity/fault.hpp"
#include "suci/scheme/profile.hpp"

// The scheme output of every profile: encapsulation, ciphertext, tag.
namespace sidf {

inline constexpr Fault wrong_length = {Cause::invalid_scheme_output, "the length check"};
inline constexpr Fault bad_point = {Cause::invalid_scheme_output,
                                    "the ephemeral key check: it is no point of the curve"};
inline constexpr Fault zero_secret = {Cause::invalid_scheme_output,
                                      "the key agreement: the shared secret is all zeros"};
inline constexpr Fault wrong_tag = {Cause::invalid_scheme_output, "the tag check"};
inline constexpr Fault key_unavailable = {Cause::unavailable, "the key is out of service"};

struct Envelope {
  ByteView encapsulation;
  ByteView ciphertext;
  ByteView tag;
};

/// Empty unless the output has room for all three parts.
std::optional<Envelope> split_envelope(const Profile& profile, ByteView output);

struct Opening {
  const Profile* profile = nullptr;
  const PrivateKey* key = nullptr;
  ByteView output;
  /// Gets the plaintext, only after the tag was found right.
  Bytes* plaintext = nullptr;
  MaybeFault fault;
};

/// Opens at most max_batch outputs, of any profiles and keys.
void open_envelopes(std::span<Opening> openings);

/// Opens one output whose encapsulation, as split_envelope gives it, was decapsulated elsewhere.
void open_decapsulated(Opening& opening, KemStatus status, ByteView secret);

/// Takes a key from Kem::import_public_key.
Bytes seal_envelope(const Profile& profile, ByteView public_key, ByteView plaintext);

}  // namespace sidf

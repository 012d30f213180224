#pragma once

#include <span>

#include "suci/identity/fault.hpp"
#include "suci/scheme/profile.hpp"

// In every profile, the scheme output of a SUCI is an "envelope": an encapsulation, a ciphertext and a tag.
namespace sidf {

// describe_fault puts the reasons of the first four after "key 1 fails ".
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

/// One scheme output to open. `fault` is the result.
struct Opening {
  const Profile* profile = nullptr;
  const PrivateKey* key = nullptr;
  ByteView output;
  /// Receives the plaintext, but only after the tag was found right.
  Bytes* plaintext = nullptr;
  MaybeFault fault;
};

/// Opens at most max_batch outputs, of any profiles and keys. One that fails with a secret from crypto_mb's X25519 is
/// tried again with another library; see note_backend_disagreement.
void open_envelopes(std::span<Opening> openings);

/// Opens one output with the secret that a RemoteKey has computed. split_envelope must accept the output.
void open_decapsulated(Opening& opening, KemStatus status, ByteView secret);

/// The UE's side: makes a scheme output. `public_key` must come from Kem::import_public_key.
Bytes seal_envelope(const Profile& profile, ByteView public_key, ByteView plaintext);

}  // namespace sidf

#pragma once

#include "keyring/hsm/session.hpp"
#include "suci/crypto/kem.hpp"

// Finding the public key of a private key that is in an HSM. Both functions throw SetupError.
namespace sidf::keyring::hsm {

/// The first coordinate of the public key. It is the result of an agreement with the curve's base point, so it also
/// proves that the key works.
Bytes public_coordinate(Session& session, CK_OBJECT_HANDLE key, KeyAlgorithm algorithm);

/// The whole public key, in the form of PrivateKey::public_key. This also checks the key's curve, and that the HSM does
/// all that deconcealing needs.
Bytes read_public_key(Session& session, CK_OBJECT_HANDLE key, KeyAlgorithm algorithm);

}  // namespace sidf::keyring::hsm

#pragma once

#include "keyring/hsm/session.hpp"
#include "suci/crypto/kem.hpp"

// What a private key in an HSM is. These throw SetupError.
namespace sidf::keyring::hsm {

/// The first coordinate of its public key, which is its agreement with the base point.
Bytes public_coordinate(Session& session, CK_OBJECT_HANDLE key, KeyAlgorithm algorithm);

/// As PrivateKey::public_key gives it. Checks the curve, and that the HSM does all that deconcealing needs.
Bytes read_public_key(Session& session, CK_OBJECT_HANDLE key, KeyAlgorithm algorithm);

}  // namespace sidf::keyring::hsm

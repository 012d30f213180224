#include "keyring/hsm/public_key.hpp"

#include <algorithm>
#include <cstring>

#include "base/hex.hpp"
#include "keyring/hsm/status.hpp"
#include "suci/crypto/p256/point.hpp"

namespace sidf::keyring::hsm {
namespace {

constexpr CK_KEY_TYPE montgomery_key_type = 0x41;  // CKK_EC_MONTGOMERY of PKCS#11 3.0

ByteView base_point(KeyAlgorithm algorithm) {
  static constexpr std::array<std::uint8_t, 32> x25519_base_point = {9};
  return algorithm == KeyAlgorithm::x25519 ? ByteView(x25519_base_point) : ByteView(p256_base_point);
}

void check_curve(Session& session, CK_OBJECT_HANDLE key, KeyAlgorithm algorithm) {
  CK_KEY_TYPE type = CKK_VENDOR_DEFINED;
  if (const Bytes value = session.attribute(key, CKA_KEY_TYPE); value.size() == sizeof type)
    std::memcpy(&type, value.data(), sizeof type);
  const Bytes curve = session.attribute(key, CKA_EC_PARAMS);
  // SoftHSM keeps X25519 under the Edwards type. The curve is an object identifier or a name.
  const bool x25519 = (type == montgomery_key_type || type == CKK_EC_EDWARDS) &&
                      (to_hex(curve) == "06032b656e" || as_text(curve).ends_with("curve25519"));
  const bool p256 = type == CKK_EC && to_hex(curve) == "06082a8648ce3d030107";
  if (!(algorithm == KeyAlgorithm::x25519 ? x25519 : p256)) {
    throw SetupError("wrong curve or algorithm: the key on the HSM is no ", algorithm_name(algorithm), " key");
  }
}

}  // namespace

Bytes public_coordinate(Session& session, CK_OBJECT_HANDLE key, KeyAlgorithm algorithm) {
  const ByteView point = base_point(algorithm);
  Bytes coordinate(32);
  const CK_RV status = session.derive(key, point, coordinate);
  if (status == CKR_OK) return coordinate;
  if (is_outage(status)) expect_ok(status, "ECDH in the HSM");
  // Vendors use different statuses for a secret that they hold back, so that cause is found by trying.
  if (session.derives_hidden_secret(key, point)) {
    if (session.derive(key, point, coordinate) == CKR_OK) return coordinate;
    throw SetupError("the HSM releases no derived secret, and sidf must read the result of ECDH; ",
                     "allow derived keys that are not sensitive. The HSM said: ", describe(status));
  }
  throw SetupError("the HSM refuses ECDH with this key, which needs CKA_DERIVE and CKM_ECDH1_DERIVE. The HSM said: ",
                   describe(status));
}

Bytes read_public_key(Session& session, CK_OBJECT_HANDLE key, KeyAlgorithm algorithm) {
  check_curve(session, key, algorithm);
  Bytes coordinate = public_coordinate(session, key, algorithm);
  if (algorithm == KeyAlgorithm::x25519) return coordinate;
  // The sign of y has to come from a stored point, which may or may not be wrapped in DER.
  std::vector<CK_OBJECT_HANDLE> objects = session.find(CKO_PUBLIC_KEY);
  objects.insert(objects.begin(), key);
  for (const CK_OBJECT_HANDLE object : objects) {
    const Bytes stored = session.attribute(object, CKA_EC_POINT);
    if (stored.size() < p256_uncompressed_size) continue;
    const ByteView point = ByteView(stored).last(p256_uncompressed_size);
    if (std::equal(coordinate.begin(), coordinate.end(), point.begin() + 1)) return p256_kem().import_public_key(point);
  }
  throw SetupError("the HSM holds no public key object for this private key");
}

}  // namespace sidf::keyring::hsm

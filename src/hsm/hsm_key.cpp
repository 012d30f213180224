#include "hsm/hsm_key.hpp"

#include <algorithm>
#include <mutex>

#include "base/errors.hpp"
#include "base/hex.hpp"
#include "crypto/p256/point.hpp"
#include "hsm/session.hpp"
#include "telemetry/log.hpp"

namespace sidf::hsm {
namespace {

constexpr CK_KEY_TYPE montgomery_key_type = 0x41;  // CKK_EC_MONTGOMERY of PKCS#11 3.0

/// The point as the HSM takes it; empty if it is not on the curve, which an HSM may not check.
Bytes hsm_point(KeyAlgorithm algorithm, ByteView encoded) {
  if (algorithm == KeyAlgorithm::x25519) return {encoded.begin(), encoded.end()};
  const auto point = decode_p256_point(encoded);
  if (!point) return {};
  const auto octets = encode_uncompressed(*point);
  return {octets.begin(), octets.end()};
}

/// The agreement with the base point is the public key's first coordinate. Empty if the HSM fails.
Bytes public_coordinate(Session& session, KeyAlgorithm algorithm) {
  const Bytes base_point = from_hex(algorithm == KeyAlgorithm::x25519
                                        ? "0900000000000000000000000000000000000000000000000000000000000000"
                                        : "036b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296");
  Bytes coordinate(32);
  return session.derive(hsm_point(algorithm, base_point), coordinate) ? coordinate : Bytes{};
}

void check_curve(Session& session, KeyAlgorithm algorithm) {
  const CK_KEY_TYPE type = session.key_type().value_or(CKK_VENDOR_DEFINED);
  const Bytes curve = session.curve_parameters();
  // SoftHSM keeps X25519 under the Edwards type. The curve is an object identifier or a name.
  const bool x25519 = (type == montgomery_key_type || type == CKK_EC_EDWARDS) &&
                      (to_hex(curve) == "06032b656e" || as_text(curve).ends_with("curve25519"));
  const bool p256 = type == CKK_EC && to_hex(curve) == "06082a8648ce3d030107";
  if (!(algorithm == KeyAlgorithm::x25519 ? x25519 : p256)) {
    throw SetupError("wrong curve or algorithm: the key on the HSM is no ", algorithm_name(algorithm), " key");
  }
}

Bytes read_public_key(Session& session, KeyAlgorithm algorithm) {
  check_curve(session, algorithm);
  Bytes coordinate = public_coordinate(session, algorithm);
  if (coordinate.empty())
    throw SetupError("the HSM refuses ECDH with this key; it needs CKA_DERIVE, and a secret that may be read");
  if (algorithm == KeyAlgorithm::x25519) return coordinate;
  // The sign of y has to come from a public key object. The point may or may not be wrapped in DER.
  for (const Bytes& stored : session.public_points()) {
    if (stored.size() < p256_uncompressed_size) continue;
    const ByteView point = ByteView(stored).last(p256_uncompressed_size);
    if (std::equal(coordinate.begin(), coordinate.end(), point.begin() + 1)) return p256_kem().import_public_key(point);
  }
  throw SetupError("the HSM holds no public key object for this private key");
}

class HsmKey final : public PrivateKey {
 public:
  HsmKey(KeyAlgorithm algorithm, std::unique_ptr<KeyLocation> location, std::unique_ptr<Session> first)
      : PrivateKey(read_public_key(*first, algorithm)), algorithm_(algorithm), location_(std::move(location)) {
    idle_.push_back(std::move(first));
  }

  bool blocks() const override { return true; }

  void decapsulate(DecapsulationBatch batch) const override {
    for (Decapsulation* item : batch)
      item->status = static_cast<const HsmKey*>(item->key)->agree(item->encapsulation, item->secret);
  }

 private:
  using Clock = std::chrono::steady_clock;

  KemStatus agree(ByteView encapsulation, MutableBytes secret) const {
    const Bytes peer = hsm_point(algorithm_, encapsulation);
    if (peer.empty()) return KemStatus::bad_point;
    // Each stale session is dropped in turn. A fresh one may go stale too, if another HSM's loss restarts the module.
    for (int fresh_sessions = 0; fresh_sessions < 2;) {
      std::unique_ptr<Session> session = take_idle();
      if (!session) {
        ++fresh_sessions;
        session = connect();
      }
      if (!session) break;
      const bool derived = session->derive(peer, secret);
      // An HSM may refuse a point of small order with any error. Only a failure on a good point means it is lost.
      if (!derived && !holds_this_key(*session)) continue;
      const std::lock_guard lock(mutex_);
      idle_.push_back(std::move(session));
      return derived && !is_all_zeros(secret) ? KemStatus::ok : KemStatus::zero_secret;
    }
    return KemStatus::unavailable;
  }

  bool holds_this_key(Session& session) const {
    return as_text(public_coordinate(session, algorithm_)) == as_text(public_key().last(32));
  }

  std::unique_ptr<Session> take_idle() const {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return nullptr;
    std::unique_ptr<Session> session = std::move(idle_.back());
    idle_.pop_back();
    return session;
  }

  /// Null while the HSM is lost; it is looked for twice a second.
  std::unique_ptr<Session> connect() const {
    const std::lock_guard lock(connect_mutex_);
    if (lost_ && Clock::now() < next_attempt_) return nullptr;
    try {
      if (lost_) {
        for (Module* module : location_->modules) module->restart();
      }
      auto session = std::make_unique<Session>(*location_);
      if (!holds_this_key(*session)) throw SetupError("the HSM does not hold the key that it held before");
      if (std::exchange(lost_, false)) log::info("an HSM is back");
      return session;
    } catch (const SetupError& error) {
      if (!std::exchange(lost_, true)) log::error(concat("an HSM is lost: ", error.what()));
      next_attempt_ = Clock::now() + std::chrono::milliseconds(500);
      return nullptr;
    }
  }

  KeyAlgorithm algorithm_;
  std::unique_ptr<KeyLocation> location_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<Session>> idle_;
  mutable std::mutex connect_mutex_;
  mutable bool lost_ = false;
  mutable Clock::time_point next_attempt_;
};

}  // namespace

std::unique_ptr<PrivateKey> open_key(const Profile& profile, const std::string& uri,
                                     const std::filesystem::path& folder) {
  const KeyAlgorithm algorithm = profile.kem().parts()[0];
  if (algorithm == KeyAlgorithm::mlkem768) throw SetupError("pkcs11 keys are for schemes A and B only");
  auto location = std::make_unique<KeyLocation>(uri, folder);
  std::unique_ptr<Session> session;
  try {
    session = std::make_unique<Session>(*location);
  } catch (const SetupError&) {
    if (location->pin_refused) throw;
    // On a reload, the library may not yet have seen an HSM that was added since it started.
    for (Module* module : location->modules) module->restart();
    session = std::make_unique<Session>(*location);
  }
  return std::make_unique<HsmKey>(algorithm, std::move(location), std::move(session));
}

}  // namespace sidf::hsm

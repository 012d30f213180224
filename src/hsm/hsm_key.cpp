#include "hsm/hsm_key.hpp"

#include <atomic>
#include <mutex>

#include "crypto/p256/point.hpp"
#include "hsm/health.hpp"
#include "hsm/key_location.hpp"
#include "hsm/public_key.hpp"
#include "hsm/status.hpp"
#include "telemetry/log.hpp"

namespace sidf::hsm {
namespace {

/// Such a point gives the secret zero with every key, so a throwaway key shows it.
bool has_small_order(ByteView x25519_point) {
  static const PrivateKey& probe = *x25519_kem().import_private_key(Bytes(32, 0x55), Backend::openssl).release();
  std::array<std::uint8_t, 32> secret{};
  Decapsulation item{&probe, x25519_point, secret};
  decapsulate_all({&item, 1});
  return item.status == KemStatus::zero_secret;
}

class HsmKey final : public PrivateKey {
 public:
  HsmKey(Bytes public_key, KeyAlgorithm algorithm, KeyLocation location, std::shared_ptr<Device> device)
      : PrivateKey(std::move(public_key)),
        algorithm_(algorithm),
        location_(std::move(location)),
        device_(std::move(device)) {}

  bool blocks() const override { return true; }
  bool available() const override { return !lost_; }

  void decapsulate(DecapsulationBatch batch) const override {
    for (Decapsulation* item : batch)
      item->status = static_cast<const HsmKey*>(item->key)->agree(item->encapsulation, item->secret);
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// Bad points are caught here: an HSM may not check them, or may refuse them as if it had failed.
  KemStatus agree(ByteView encapsulation, MutableBytes secret) const {
    if (algorithm_ == KeyAlgorithm::x25519)
      return has_small_order(encapsulation) ? KemStatus::zero_secret : agree_in_hsm(encapsulation, secret);
    const auto point = decode_p256_point(encapsulation);
    return point ? agree_in_hsm(encode_uncompressed(*point), secret) : KemStatus::bad_point;
  }

  KemStatus agree_in_hsm(ByteView peer, MutableBytes secret) const {
    for (int attempt = 0; attempt < 3; ++attempt) {
      std::shared_ptr<Device> device = attempt == 0 ? current_device() : nullptr;
      if (!device) device = reconnect();
      if (!device) break;
      try {
        return agree_in_session(*device->lease().session, peer, secret);
      } catch (const SetupError& error) {
        faults_.write(log::Level::warn, [&] { return concat("connecting to an HSM anew: ", error.what()); });
        device->close_sessions();
      }
    }
    return KemStatus::unavailable;
  }

  /// Throws SetupError if the session is of no more use.
  KemStatus agree_in_session(Session& session, ByteView peer, MutableBytes secret) const {
    const CK_OBJECT_HANDLE key = checked_key(session);
    if (session.derive(key, peer, secret) == CKR_OK) return KemStatus::ok;
    check_key(session, key);
    // A good point has just worked, so the fault has passed or comes with this point.
    const CK_RV status = session.derive(key, peer, secret);
    if (status == CKR_OK) return KemStatus::ok;
    // X25519 also takes points that no UE makes, and an HSM may refuse those. A P-256 point is known to be good.
    if (algorithm_ == KeyAlgorithm::x25519 && is_about_input(status)) return KemStatus::bad_point;
    faults_.write(log::Level::warn, [&] { return "ECDH in an HSM failed: " + describe(status); });
    return KemStatus::unavailable;
  }

  /// With another key's secret, every subscriber would pass for a forger.
  void check_key(Session& session, CK_OBJECT_HANDLE key) const {
    if (as_text(public_coordinate(session, key, algorithm_)) != as_text(public_key().last(32)))
      throw SetupError("the HSM does not hold the key that it held before");
  }

  CK_OBJECT_HANDLE checked_key(Session& session) const {
    const auto known = session.checked_keys.find(as_text(public_key()));
    if (known != session.checked_keys.end()) return known->second;
    const CK_OBJECT_HANDLE key = location_.find_key(session);
    check_key(session, key);
    session.checked_keys.emplace(as_text(public_key()), key);
    return key;
  }

  /// Null while the HSM is lost.
  std::shared_ptr<Device> current_device() const {
    const std::lock_guard lock(mutex_);
    return lost_ ? nullptr : device_;
  }

  /// Null while the HSM is lost; it is looked for twice a second.
  std::shared_ptr<Device> reconnect() const {
    const std::lock_guard lock(mutex_);
    if (lost_ && Clock::now() < next_attempt_) return nullptr;
    try {
      if (lost_ && restart_may_help_) location_.restart_modules();
      device_ = location_.find_device();
      if (location_.pin()) device_->inherit_pin(*location_.pin());
      checked_key(*device_->lease().session);
      if (lost_.exchange(false)) log::info("an HSM is back");
      return device_;
    } catch (const SetupError& error) {
      if (!lost_.exchange(true)) log::error(concat("an HSM is lost: ", error.what()));
      restart_may_help_ = dynamic_cast<const PinRefused*>(&error) == nullptr;
      next_attempt_ = Clock::now() + std::chrono::milliseconds(500);
      return nullptr;
    }
  }

  KeyAlgorithm algorithm_;
  KeyLocation location_;
  mutable log::Throttle faults_;
  mutable std::mutex mutex_;  ///< For the members below. Never taken while a lease is held.
  mutable std::shared_ptr<Device> device_;
  mutable std::atomic<bool> lost_ = false;
  mutable bool restart_may_help_ = false;
  mutable Clock::time_point next_attempt_;
};

}  // namespace

std::vector<Health> health() { return {}; }

void KeyOpener::log_in(const std::shared_ptr<Device>& device, KeyLocation& location) {
  const auto first = first_pins_.find(device);
  if (first != first_pins_.end() && !equal_in_constant_time(first->second, *location.pin())) {
    warnings_.emplace_back("keys on one HSM give different PINs, and only the first is used; give them all the same");
    location.replace_pin(first->second);
  }
  device->adopt_pin(*location.pin());
  first_pins_.try_emplace(device, *location.pin());
}

std::unique_ptr<PrivateKey> KeyOpener::connect(KeyAlgorithm algorithm, KeyLocation& location) {
  const std::shared_ptr<Device> device = location.find_device();
  try {
    if (location.pin()) log_in(device, location);
    const Device::Lease lease = device->lease();
    Bytes public_key = read_public_key(*lease.session, location.find_key(*lease.session), algorithm);
    return std::make_unique<HsmKey>(std::move(public_key), algorithm, std::move(location), device);
  } catch (const HsmUnavailable&) {
    device->close_sessions();
    throw;
  }
}

std::unique_ptr<PrivateKey> KeyOpener::open(const Profile& profile, const std::string& uri,
                                            const std::filesystem::path& folder) {
  const KeyAlgorithm algorithm = profile.kem().parts()[0];
  if (algorithm == KeyAlgorithm::mlkem768) throw SetupError("pkcs11 keys are for schemes A and B only");
  KeyLocation location(uri, folder);
  try {
    return connect(algorithm, location);
  } catch (const PinRefused&) {
    throw;
  } catch (const SetupError&) {
    // The library may not have seen an HSM or a key that came after it started.
    location.restart_modules();
    return connect(algorithm, location);
  }
}

}  // namespace sidf::hsm

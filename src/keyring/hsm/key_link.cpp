#include "keyring/hsm/key_link.hpp"

#include "keyring/hsm/public_key.hpp"
#include "keyring/hsm/status.hpp"
#include "suci/crypto/p256/point.hpp"

namespace sidf::keyring::hsm {
namespace {

/// Such a point gives the secret zero with every key, so a throwaway key shows it.
bool has_small_order(ByteView x25519_point) {
  static const PrivateKey& probe = *x25519_kem().import_private_key(Bytes(32, 0x55), Backend::openssl).release();
  std::array<std::uint8_t, 32> secret{};
  Decapsulation item{&probe, x25519_point, secret};
  decapsulate_all({&item, 1});
  return item.status == KemStatus::zero_secret;
}

}  // namespace

KeyLink::KeyLink(Bytes public_key, KeyAlgorithm algorithm, std::shared_ptr<const KeyLocation> location,
                 std::shared_ptr<Device> device)
    : public_key_(std::move(public_key)),
      algorithm_(algorithm),
      location_(std::move(location)),
      module_(device->module()),
      device_(std::move(device)) {}

/// `step` throws SetupError if its session is of no more use.
template <typename Step>
KemStatus KeyLink::in_session(const Step& step) {
  for (int attempt = 0; attempt < 3; ++attempt) {
    const std::shared_ptr<Device> device = attempt == 0 ? current_device() : reconnect();
    try {
      return step(*device->lease().session);
    } catch (const SetupError& error) {
      faults_.write(log::Level::warn, [&] { return concat("connecting to an HSM anew: ", error.what()); });
      device->close_sessions();
    }
  }
  return KemStatus::unavailable;
}

// Bad points are caught here: an HSM may not check them, or may refuse them as if it had failed.
KemStatus KeyLink::agree(ByteView encapsulation, MutableBytes secret) {
  const auto agree_with = [&](ByteView peer) {
    return in_session([&](Session& session) { return agree_in_session(session, peer, secret); });
  };
  if (algorithm_ == KeyAlgorithm::x25519)
    return has_small_order(encapsulation) ? KemStatus::zero_secret : agree_with(encapsulation);
  const auto point = decode_p256_point(encapsulation);
  return point ? agree_with(encode_uncompressed(*point)) : KemStatus::bad_point;
}

KemStatus KeyLink::agree_in_session(Session& session, ByteView peer, MutableBytes secret) {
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

void KeyLink::verify() {
  const KemStatus status = in_session([this](Session& session) {
    check_key(session, checked_key(session));
    return KemStatus::ok;
  });
  if (status != KemStatus::ok) throw HsmUnavailable("it fails in one session after another");
}

void KeyLink::recover() {
  try {
    reconnect();
  } catch (const PinRefused&) {
    throw;
  } catch (const SetupError&) {
    if (!module_.restart_is_due()) throw;
    module_.restart();
    reconnect();
  }
}

// With another key's secret, every subscriber would pass for a forger.
void KeyLink::check_key(Session& session, CK_OBJECT_HANDLE key) const {
  if (as_text(public_coordinate(session, key, algorithm_)) != as_text(ByteView(public_key_).last(32)))
    throw SetupError("the HSM does not hold the key that it held before");
}

CK_OBJECT_HANDLE KeyLink::checked_key(Session& session) const {
  const auto known = session.checked_keys.find(as_text(public_key_));
  if (known != session.checked_keys.end()) return known->second;
  const CK_OBJECT_HANDLE key = location_->find_key(session);
  check_key(session, key);
  session.checked_keys.emplace(as_text(public_key_), key);
  return key;
}

std::shared_ptr<Device> KeyLink::current_device() {
  const std::lock_guard lock(device_mutex_);
  return device_;
}

std::shared_ptr<Device> KeyLink::reconnect() {
  std::shared_ptr<Device> device = location_->search(module_).the_one();
  if (location_->pin()) device->inherit_pin(*location_->pin());
  std::shared_ptr<Device> former = device;  // goes only after the lock, since that closes its sessions
  {
    const std::lock_guard lock(device_mutex_);
    device_.swap(former);
  }
  try {
    const Device::Lease lease = device->lease();
    const CK_OBJECT_HANDLE key = location_->find_key(*lease.session);
    check_key(*lease.session, key);
    lease.session->checked_keys.insert_or_assign(std::string(as_text(public_key_)), key);
  } catch (const HsmUnavailable&) {
    device->close_sessions();
    throw;
  }
  return device;
}

}  // namespace sidf::keyring::hsm

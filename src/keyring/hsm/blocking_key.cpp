#include "keyring/hsm/blocking_key.hpp"

#include "keyring/hsm/public_key.hpp"
#include "keyring/hsm/status.hpp"
#include "suci/crypto/p256/point.hpp"

namespace sidf::keyring::hsm {
namespace {

/// A point of small order gives the secret zero with every private key, so a throwaway key finds it out.
bool has_small_order(ByteView x25519_point) {
  static const PrivateKey& probe = *x25519_kem().import_private_key(Bytes(32, 0x55), Backend::openssl).release();
  std::array<std::uint8_t, 32> secret{};
  Decapsulation item{&probe, x25519_point, secret};
  decapsulate_all({&item, 1});
  return item.status == KemStatus::zero_secret;
}

}  // namespace

BlockingKey::BlockingKey(Bytes public_key, KeyAlgorithm algorithm, std::shared_ptr<const KeyLocation> location,
                         std::shared_ptr<Connection> connection)
    : public_key_(std::move(public_key)),
      algorithm_(algorithm),
      location_(std::move(location)),
      module_(connection->module()),
      connection_(std::move(connection)) {}

/// Runs `step` in a session. If it throws SetupError, it is run again over a new connection, three times in all.
template <typename Step>
KemStatus BlockingKey::in_session(const Step& step) {
  for (int attempt = 0; attempt < 3; ++attempt) {
    const std::shared_ptr<Connection> connection = attempt == 0 ? current_connection() : reconnect();
    try {
      return step(*connection->lease().session);
    } catch (const SetupError& error) {
      faults_.write(log::Level::warn, [&] { return concat("connecting to an HSM anew: ", error.what()); });
      connection->close_sessions();
    }
  }
  return KemStatus::unavailable;
}

// Bad points are caught here: an HSM may not check them, or may refuse them as if it had failed.
KemStatus BlockingKey::agree(ByteView encapsulation, MutableBytes secret) {
  const auto agree_with = [&](ByteView peer) {
    return in_session([&](Session& session) { return agree_in_session(session, peer, secret); });
  };
  if (algorithm_ == KeyAlgorithm::x25519)
    return has_small_order(encapsulation) ? KemStatus::zero_secret : agree_with(encapsulation);
  const auto point = decode_p256_point(encapsulation);
  return point ? agree_with(encode_uncompressed(*point)) : KemStatus::bad_point;
}

KemStatus BlockingKey::agree_in_session(Session& session, ByteView peer, MutableBytes secret) {
  const CK_OBJECT_HANDLE key = checked_key(session);
  if (session.derive(key, peer, secret) == CKR_OK) return KemStatus::ok;
  check_key(session, key);
  // check_key has just made an agreement with a good point. So either the fault has passed, or this point causes it.
  const CK_RV status = session.derive(key, peer, secret);
  if (status == CKR_OK) return KemStatus::ok;
  // X25519 also takes points that no UE makes, and an HSM may refuse those. A P-256 point is known to be good.
  if (algorithm_ == KeyAlgorithm::x25519 && is_about_input(status)) return KemStatus::bad_point;
  faults_.write(log::Level::warn, [&] { return "ECDH in an HSM failed: " + describe(status); });
  return KemStatus::unavailable;
}

void BlockingKey::verify() {
  const KemStatus status = in_session([this](Session& session) {
    check_key(session, checked_key(session));
    return KemStatus::ok;
  });
  if (status != KemStatus::ok) throw HsmUnavailable("it fails in one session after another");
}

void BlockingKey::recover() {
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

// If the HSM held another key under the same name, every SUCI would fail its tag check and look like a forgery.
void BlockingKey::check_key(Session& session, CK_OBJECT_HANDLE key) const {
  if (as_text(public_coordinate(session, key, algorithm_)) != as_text(ByteView(public_key_).last(32)))
    throw SetupError("the HSM does not hold the key that it held before");
}

CK_OBJECT_HANDLE BlockingKey::checked_key(Session& session) const {
  const auto known = session.checked_keys.find(as_text(public_key_));
  if (known != session.checked_keys.end()) return known->second;
  const CK_OBJECT_HANDLE key = location_->find_key(session);
  check_key(session, key);
  session.checked_keys.emplace(as_text(public_key_), key);
  return key;
}

std::shared_ptr<Connection> BlockingKey::current_connection() {
  const std::lock_guard lock(connection_mutex_);
  return connection_;
}

std::shared_ptr<Connection> BlockingKey::reconnect() {
  std::shared_ptr<Connection> connection = location_->search(module_).the_one();
  if (location_->pin()) connection->inherit_pin(*location_->pin());
  std::shared_ptr<Connection> former = connection;  // dropped outside the lock, since that may close its sessions
  {
    const std::lock_guard lock(connection_mutex_);
    connection_.swap(former);
  }
  try {
    const Connection::Lease lease = connection->lease();
    const CK_OBJECT_HANDLE key = location_->find_key(*lease.session);
    check_key(*lease.session, key);
    lease.session->checked_keys.insert_or_assign(std::string(as_text(public_key_)), key);
  } catch (const HsmUnavailable&) {
    connection->close_sessions();
    throw;
  }
  return connection;
}

}  // namespace sidf::keyring::hsm

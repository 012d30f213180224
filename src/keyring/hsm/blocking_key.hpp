#pragma once

#include <memory>
#include <mutex>

#include "base/log.hpp"
#include "keyring/hsm/key_location.hpp"
#include "suci/crypto/kem.hpp"

namespace sidf::keyring::hsm {

/// One private key in an HSM, which it finds again after a fault. Its methods wait for the HSM, so only jobs of a
/// CallThreads call them. They throw SetupError if the key cannot be reached even through a new connection.
class BlockingKey {
 public:
  BlockingKey(Bytes public_key, KeyAlgorithm algorithm, std::shared_ptr<const KeyLocation> location,
              std::shared_ptr<Connection> connection);

  /// Any thread may call this one.
  const Bytes& public_key() const { return public_key_; }

  KemStatus agree(ByteView encapsulation, MutableBytes secret);

  /// Probes a key that works, with an agreement whose result is known.
  void verify();

  /// Probes a key that was lost. It looks for the HSM anew, and restarts the module if that is due.
  void recover();

 private:
  template <typename Step>
  KemStatus in_session(const Step& step);
  KemStatus agree_in_session(Session& session, ByteView peer, MutableBytes secret);
  void check_key(Session& session, CK_OBJECT_HANDLE key) const;
  CK_OBJECT_HANDLE checked_key(Session& session) const;
  std::shared_ptr<Connection> current_connection();
  std::shared_ptr<Connection> reconnect();

  Bytes public_key_;
  KeyAlgorithm algorithm_;
  std::shared_ptr<const KeyLocation> location_;
  Module& module_;
  log::Throttle faults_;
  std::mutex connection_mutex_;
  std::shared_ptr<Connection> connection_;
};

}  // namespace sidf::keyring::hsm

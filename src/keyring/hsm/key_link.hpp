#pragma once

#include "base/log.hpp"
#include "keyring/hsm/key_location.hpp"
#include "suci/crypto/kem.hpp"

namespace sidf::keyring::hsm {

/// The way to one private key, which it finds again after a fault. Its methods are for jobs of CallThreads, and throw
/// SetupError if the key is lost.
class KeyLink {
 public:
  KeyLink(Bytes public_key, KeyAlgorithm algorithm, std::shared_ptr<const KeyLocation> location,
          std::shared_ptr<Device> device);

  KemStatus agree(ByteView encapsulation, MutableBytes secret);

  /// Makes a key agreement whose result is known.
  void verify();

  /// The same for a key that was lost, which may take a restart of its module.
  void recover();

 private:
  template <typename Step>
  KemStatus in_session(const Step& step);
  KemStatus agree_in_session(Session& session, ByteView peer, MutableBytes secret);
  void check_key(Session& session, CK_OBJECT_HANDLE key) const;
  CK_OBJECT_HANDLE checked_key(Session& session) const;
  std::shared_ptr<Device> current_device();
  std::shared_ptr<Device> reconnect();

  Bytes public_key_;
  KeyAlgorithm algorithm_;
  std::shared_ptr<const KeyLocation> location_;
  Module& module_;
  log::Throttle faults_;
  std::mutex device_mutex_;
  std::shared_ptr<Device> device_;
};

}  // namespace sidf::keyring::hsm

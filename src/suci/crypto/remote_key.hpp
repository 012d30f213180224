#pragma once

#include <functional>

#include "suci/crypto/kem.hpp"

namespace sidf {

/// Something outside this process that holds private keys, such as an HSM. Callers tell holders apart by their
/// addresses, so that a slow one can get a queue of its own.
struct KeyHolder {
  /// How many key agreements it makes at the same time.
  std::size_t agreements_at_once;
};

/// A private key that lives elsewhere. An agreement with it has to wait for the key's holder, so a thread that also
/// serves connections calls `agree`, and never `decapsulate`.
class RemoteKey : public PrivateKey {
 public:
  /// `secret` is valid only during the call.
  using Agreed = std::function<void(KemStatus, ByteView secret)>;

  using PrivateKey::PrivateKey;

  /// The holder outlives the key.
  virtual const KeyHolder& holder() const = 0;

  /// Starts a key agreement, and returns without waiting for it. `agreed` is called exactly once, even if the holder
  /// hangs. It may be called on any thread, and before this method returns.
  virtual void agree(ByteView encapsulation, Agreed agreed) const = 0;

  const RemoteKey* remote() const final { return this; }

  /// Starts all agreements of the batch, and waits for them.
  void decapsulate(DecapsulationBatch batch) const final;
};

}  // namespace sidf

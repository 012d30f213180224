#pragma once

#include <map>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "base/secret.hpp"
#include "keyring/hsm/module.hpp"

namespace sidf::keyring::hsm {

/// A PKCS#11 session, for one thread at a time. Hold its module's use() for every call, and to destroy it. The methods
/// that return no status report a failure of the HSM by throwing HsmUnavailable.
class Session {
 public:
  Session(Module& module, CK_SESSION_HANDLE handle)
      : module_(module), generation_(module.generation()), handle_(handle) {}
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// Whether a restart of the module has ended it.
  bool gone() const { return generation_ != module_.generation(); }

  /// A login holds for all of the process's sessions with that HSM. Call this or log_in before derive, which needs to
  /// know.
  bool logged_in();
  CK_RV log_in(const SecretBytes& pin);
  void log_out();

  std::vector<CK_OBJECT_HANDLE> find(CK_OBJECT_CLASS object_class, std::span<const CK_ATTRIBUTE> pattern = {});

  /// Empty if the object lacks the attribute or keeps it secret.
  Bytes attribute(CK_OBJECT_HANDLE object, CK_ATTRIBUTE_TYPE type);

  /// Makes a key agreement inside the HSM, and reads its secret. It tries three times, since some faults pass.
  CK_RV derive(CK_OBJECT_HANDLE key, ByteView peer, MutableBytes secret);

  /// Whether the agreement works when its secret is marked as sensitive, and so cannot be read.
  bool derives_hidden_secret(CK_OBJECT_HANDLE key, ByteView peer);

  /// The private keys that were found and checked in this session, by their public keys.
  std::map<std::string, CK_OBJECT_HANDLE, std::less<>> checked_keys;

 private:
  CK_RV derive_object(CK_OBJECT_HANDLE key, ByteView peer, bool readable, CK_OBJECT_HANDLE& derived);
  CK_RV derive_once(CK_OBJECT_HANDLE key, ByteView peer, MutableBytes secret);

  Module& module_;
  std::uint64_t generation_;
  CK_SESSION_HANDLE handle_;
  bool logged_in_ = false;
};

}  // namespace sidf::keyring::hsm

#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "suci/scheme/profile.hpp"

namespace sidf::keyring::hsm {

class Device;
class Hsm;
class KeyLocation;
class Module;
struct WatchedKey;

/// A key that stays in an HSM. No method calls the module on the caller's thread, and nor does the destructor.
class HsmKey final : public PrivateKey {
 public:
  /// For each HSM.
  static constexpr std::size_t agreements_at_once = 8;

  /// The secret lasts as long as the call.
  using Agreed = std::function<void(KemStatus, ByteView secret)>;

  HsmKey(Bytes public_key, Hsm& hsm, std::shared_ptr<WatchedKey> key);
  ~HsmKey() override;

  /// Keys with the same one wait for the same threads. It outlives them.
  const Hsm* hsm() const { return &hsm_; }

  /// Never blocks. `agreed` is called once, on any thread and perhaps at once, even if the HSM hangs.
  void agree(ByteView encapsulation, Agreed agreed) const;

  bool blocks() const override { return true; }
  bool available() const override;
  void decapsulate(DecapsulationBatch batch) const override;

 private:
  Hsm& hsm_;
  std::shared_ptr<WatchedKey> key_;
};

/// Opens the HSM keys of one configuration. An HSM has one login, so the first PIN given for it counts for all its
/// keys.
class KeyOpener {
 public:
  explicit KeyOpener(std::vector<std::string>& warnings) : warnings_(warnings) {}

  /// A Profile A or B key. Throws SetupError, as HsmUnavailable if waiting may help or a module hangs.
  std::unique_ptr<PrivateKey> open(const Profile& profile, const std::string& uri, const std::filesystem::path& folder);

 private:
  template <typename Step>
  auto ask(Module& module, Step step);
  std::shared_ptr<Device> find_device(const std::shared_ptr<KeyLocation>& location, bool restart);
  void settle_pin(const std::shared_ptr<Device>& device, KeyLocation& location);
  std::unique_ptr<PrivateKey> connect(KeyAlgorithm algorithm, const std::shared_ptr<KeyLocation>& location,
                                      bool restart);

  std::vector<std::string>& warnings_;
  std::map<std::shared_ptr<Device>, SecretBytes> first_pins_;
  /// Those that hung are not waited for a second time.
  std::set<const Module*> silent_;
};

}  // namespace sidf::keyring::hsm

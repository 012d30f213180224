#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "scheme/profile.hpp"

namespace sidf::hsm {

class Device;
class KeyLocation;

/// Opens the HSM keys of one configuration. An HSM has one login, so the first PIN given for it counts for all its
/// keys.
class KeyOpener {
 public:
  explicit KeyOpener(std::vector<std::string>& warnings) : warnings_(warnings) {}

  /// A Profile A or B key that stays in an HSM. Throws SetupError, as HsmUnavailable if waiting may help.
  std::unique_ptr<PrivateKey> open(const Profile& profile, const std::string& uri, const std::filesystem::path& folder);

 private:
  std::unique_ptr<PrivateKey> connect(KeyAlgorithm algorithm, KeyLocation& location);
  void log_in(const std::shared_ptr<Device>& device, KeyLocation& location);

  std::vector<std::string>& warnings_;
  std::map<std::shared_ptr<Device>, SecretBytes> first_pins_;
};

}  // namespace sidf::hsm

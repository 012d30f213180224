#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "suci/scheme/profile.hpp"

// Private keys that stay in an HSM. This header is all that other folders need; registry.hpp explains the parts behind
// it. "HSM" stands for what PKCS#11 calls a token, since in this project a token is an access token.
namespace sidf::keyring::hsm {

class Connection;
class KeyLocation;
class Module;

/// Opens the HSM keys of one configuration. A process has only one login to an HSM, so the first PIN that the
/// configuration gives for an HSM counts for all of that HSM's keys.
class KeyOpener {
 public:
  explicit KeyOpener(std::vector<std::string>& warnings) : warnings_(warnings) {}

  /// Opens the Profile A or B key that an RFC 7512 URI names, as a RemoteKey. Relative paths in the URI start at
  /// `folder`. Throws HsmUnavailable if the HSM is absent, failing or hanging, and SetupError for any other fault.
  std::unique_ptr<PrivateKey> open(const Profile& profile, const std::string& uri, const std::filesystem::path& folder);

 private:
  template <typename Step>
  auto ask(Module& module, Step step);
  std::shared_ptr<Connection> find_connection(const std::shared_ptr<KeyLocation>& location, bool restart);
  void settle_pin(const std::shared_ptr<Connection>& connection, KeyLocation& location);
  std::unique_ptr<PrivateKey> connect(KeyAlgorithm algorithm, const std::shared_ptr<KeyLocation>& location,
                                      bool restart);

  std::vector<std::string>& warnings_;
  std::map<std::shared_ptr<Connection>, SecretBytes> first_pins_;
  /// The modules that have hung. The remaining keys fail at once in them, and do not each wait out the deadline.
  std::set<const Module*> silent_;
};

struct Health {
  /// The HSM's label, made printable and unique.
  std::string name;
  /// Whether at least one of its keys works.
  bool up = false;
};

/// One entry for each HSM that holds a key in use. Any thread may call this, and it never waits for an HSM.
std::vector<Health> health();

/// Call this last in main. If a PKCS#11 module was ever loaded, it gives the open sessions a moment to close and then
/// ends the process itself. A normal exit would run the module's destructors, which may hang, or crash a call that is
/// still under way.
void end_process_if_in_use(int exit_code);

}  // namespace sidf::keyring::hsm

#pragma once

#include <string>
#include <vector>

namespace sidf::keyring::hsm {

struct Health {
  /// The HSM's label, made printable and unique.
  std::string name;
  bool up = false;
};

/// One entry for each HSM that holds a key in use. For any thread; it never waits for an HSM.
std::vector<Health> health();

}  // namespace sidf::keyring::hsm

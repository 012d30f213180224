#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace sidf::keyring {

/// Lets a file that was written for a container or another host be read here. With the mapping `/run/sidf=secrets`,
/// the path `/run/sidf/keys/1.pem` in a configuration means `secrets/keys/1.pem`.
class PathMap {
 public:
  /// Adds a mapping that is written `SEEN=LOCAL`. Throws SetupError if it has another form.
  void add(std::string_view mapping);

  /// Applies the mapping with the longest SEEN that `path` is or lies under. Any other path is returned as it is.
  std::filesystem::path local(const std::filesystem::path& path) const;

  struct Mapping {
    std::filesystem::path seen;
    std::filesystem::path local;
  };
  const std::vector<Mapping>& mappings() const { return mappings_; }

 private:
  std::vector<Mapping> mappings_;
};

}  // namespace sidf::keyring

#include "keyring/yaml/path_map.hpp"

#include "base/errors.hpp"
#include "base/text.hpp"

namespace sidf::keyring {

void PathMap::add(std::string_view mapping) {
  const std::string_view seen = consume_until(mapping, '=');
  if (!seen.starts_with('/') || mapping.empty())
    throw SetupError("--map-path takes an absolute path, = and a local path, such as /run/sidf/keys=keys");
  mappings_.push_back({(std::filesystem::path(seen) / "").lexically_normal().parent_path(), mapping});
}

std::filesystem::path PathMap::local(const std::filesystem::path& path) const {
  std::filesystem::path mapped = path;
  std::size_t longest = 0;
  for (const Mapping& mapping : mappings_) {
    const std::filesystem::path rest = path.lexically_normal().lexically_relative(mapping.seen);
    if (rest.empty() || *rest.begin() == ".." || mapping.seen.native().size() < longest) continue;
    longest = mapping.seen.native().size();
    mapped = rest == "." ? mapping.local : mapping.local / rest;
  }
  return mapped;
}

}  // namespace sidf::keyring

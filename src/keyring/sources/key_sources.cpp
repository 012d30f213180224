#include "keyring/sources/key_sources.hpp"

#include "base/file.hpp"
#include "keyring/sources/key_loader.hpp"

namespace sidf::keyring {

ConfiguredKeys load_keys(const YamlValue& root, Backend backend, std::vector<std::string>& warnings) {
  KeyLoader loader(backend, warnings);
  if (const auto list = root.find("keys")) {
    for (const YamlValue& entry : list->items()) loader.load_entry(entry);
  }
  bool from_free5gc = false;
  if (const auto foreign = root.find("keys_from")) {
    const std::filesystem::path file = foreign->path();
    const SecretBytes content = with_context(file.string(), [&] { return read_file(file); });
    const auto found = find_core_keys(load_core_file(file, content, root.paths()), warnings);
    if (found.empty() && find_wrapped_key(file, content))
      foreign->fail("names a key that has no id or scheme; list it under keys, as in {id: 1, scheme: A, file: ...}");
    if (found.empty()) throw no_core_keys(file);
    for (const CoreKey& key : found) {
      loader.load_core_key(key, KeyLoader::Flaws::refuse);
      from_free5gc = from_free5gc || key.core->core == Core::free5gc || key.core->core == Core::sd_core;
    }
  }
  return {loader.take_keys(), from_free5gc};
}

bool holds_core_keys(const std::filesystem::path& file, ByteView content) {
  try {
    return has_core_keys(YamlValue::load_all(file, content));
  } catch (const SetupError&) {
    return false;
  }
}

bool holds_core_keys(const std::filesystem::path& file) {
  try {
    return holds_core_keys(file, read_file(file));
  } catch (const SetupError&) {
    return false;
  }
}

}  // namespace sidf::keyring

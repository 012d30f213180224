#include "key_sources/key_sources.hpp"

#include "base/file.hpp"
#include "base/text_decoder.hpp"
#include "key_sources/key_loader.hpp"
#include "key_sources/loose_keys.hpp"
#include "keys/key_import.hpp"

namespace sidf {
namespace {

SecretBytes read_named_file(const std::filesystem::path& file) {
  return with_context(file.string(), [&] { return read_file(file); });
}

/// Decides whose error explains a file that holds neither a key nor a layout.
bool looks_like_settings(ByteView content) {
  const SecretBytes decoded = decode_text(content);
  const std::string_view text = as_text(decoded);
  const auto has = [text](std::string_view part) { return text.find(part) != std::string_view::npos; };
  return is_utf8(text) && !looks_like_key(text) && (has(": ") || has(":\n") || has("\":"));
}

std::vector<Key> load_core_file(const std::filesystem::path& file, ByteView content, Backend backend,
                                std::vector<std::string>& warnings) {
  const auto documents = YamlValue::load_all(file, content);
  const auto found = find_core_keys(documents, warnings);
  if (found.empty() && documents.size() == 1 && (documents[0].find("keys") || documents[0].find("keys_from")))
    throw SetupError(file.string(), ": seems to be a configuration of sidf; give it with -c");
  if (found.empty()) throw no_core_keys(file);
  KeyLoader loader(backend, warnings);
  for (const CoreKey& key : found) loader.load_core_key(key, KeyLoader::Flaws::warn);
  return loader.take_keys();
}

bool is_core_content(const std::filesystem::path& file, ByteView content) {
  try {
    return has_core_keys(YamlValue::load_all(file, content));
  } catch (const SetupError&) {
    return false;
  }
}

}  // namespace

ConfiguredKeys load_keys(const YamlValue& root, Backend backend, std::vector<std::string>& warnings) {
  KeyLoader loader(backend, warnings);
  if (const auto list = root.find("keys")) {
    for (const YamlValue& entry : list->items()) loader.load_entry(entry);
  }
  bool from_free5gc = false;
  if (const auto foreign = root.find("keys_from")) {
    const std::filesystem::path file = foreign->path();
    const auto found = find_core_keys(YamlValue::load_all(file, read_named_file(file)), warnings);
    if (found.empty()) throw no_core_keys(file);
    for (const CoreKey& key : found) {
      loader.load_core_key(key, KeyLoader::Flaws::refuse);
      from_free5gc = from_free5gc || key.core == Core::free5gc;
    }
  }
  return {loader.take_keys(), from_free5gc};
}

std::vector<Key> load_loose_keys(std::span<const std::filesystem::path> files, Backend backend,
                                 std::vector<std::string>& warnings) {
  LooseKeys keys(backend, warnings);
  for (const std::filesystem::path& file : files) {
    // Read once, since it may be a pipe.
    const SecretBytes content = read_named_file(file);
    // A ConfigMap may hold a TLS key in PEM, so the layouts come first.
    if (!is_core_content(file, content)) {
      try {
        keys.add_key_file(file, content);
        continue;
      } catch (const SetupError&) {
        if (!looks_like_settings(content)) throw;
      }
    }
    keys.add(load_core_file(file, content, backend, warnings));
  }
  return keys.combine();
}

bool holds_core_keys(const std::filesystem::path& file) {
  try {
    return is_core_content(file, read_file(file));
  } catch (const SetupError&) {
    return false;
  }
}

}  // namespace sidf

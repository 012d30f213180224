#include "keyring/sources/key_entry.hpp"

#include <algorithm>

#include "base/file.hpp"
#include "base/hex.hpp"
#include "base/json_text.hpp"
#include "keyring/sources/key_layouts.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::keyring {
namespace {

/// Quotes text if YAML needs that. A JSON string is valid YAML too.
std::string yaml_scalar(const std::string& text) {
  if (std::all_of(text.begin(), text.end(),
                  [](char c) { return is_alphanumeric(c) || c == '/' || c == '.' || c == '_' || c == '-'; }))
    return text;
  std::string quoted;
  append_json_string(quoted, text);
  return quoted;
}

std::vector<YamlValue> key_entries_of(const YamlValue& root) {
  const auto list = root.find("keys");
  return list ? list->items() : std::vector<YamlValue>();
}

/// Opens no key file, because a container's configuration names files that do not exist here.
void refuse_taken_id(const YamlValue& root, const KeyName& name) {
  const auto refuse = [&](const YamlValue& holder) {
    throw SetupError(holder.place(), ": scheme ", profile_of(name.scheme).name, " already has a key ", name.id,
                     "; choose another --id");
  };
  for (const YamlValue& entry : key_entries_of(root)) {
    KeyName other{0, entry.require("scheme").parsed([](const auto& text) { return profile_named(text).scheme; })};
    if (const auto id = entry.find("scheme_id")) other.scheme_id = static_cast<std::uint8_t>(id->number(0, 255));
    if (parse_decimal(entry.require("id").text(), 255) == name.id && scheme_id_of(other) == scheme_id_of(name) &&
        !entry.find("network"))
      refuse(entry);
  }
  const auto foreign = root.find("keys_from");
  std::error_code unreadable;
  if (!foreign || !std::filesystem::exists(foreign->path(), unreadable)) return;
  const SecretBytes content = with_context(foreign->path().string(), [&] { return read_file(foreign->path()); });
  std::vector<std::string> ignored_warnings;
  for (const CoreKey& key : find_core_keys(YamlValue::load_all(foreign->path(), content), ignored_warnings)) {
    if (key.id == name.id && key.scheme == name.scheme) refuse(key.private_key);
  }
}

/// The indentation of the list that starts in `text` after any comments, or two spaces if none does.
std::string list_indentation(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = consume_until(text, '\n');
    if (trim(line).starts_with('-')) return std::string(line.substr(0, line.find('-')));
    if (!trim(line).empty() && !trim(line).starts_with('#')) break;
  }
  return "  ";
}

/// Edits the text line by line, because a YAML writer would drop the comments.
std::string insert_entry(std::string text, const std::string& entry) {
  const std::string_view line_end = text.find("\r\n") == std::string::npos ? "\n" : "\r\n";
  if (!text.empty() && !text.ends_with('\n')) text += line_end;
  const std::size_t start = text.starts_with("\ufeff") ? 3 : 0;
  const std::size_t field = concat("\n", text.substr(start)).find("\nkeys:");
  if (field == std::string::npos) return concat(text, "keys:", line_end, "  - ", entry, line_end);
  const std::size_t value = text.find_first_not_of(' ', start + field + std::string_view("keys:").size());
  if (text[value] == '[') return text.insert(value + 1, entry + (text[value + 1] == ']' ? "" : ", "));
  const std::size_t next_line = text.find('\n', value) + 1;
  return text.insert(next_line, concat(list_indentation(text.substr(next_line)), "- ", entry, line_end));
}

bool has_entries(const std::filesystem::path& config, std::string_view text, std::size_t count) {
  try {
    const auto documents = YamlValue::load_all(config, as_bytes(text));
    return documents.size() == 1 && key_entries_of(documents[0]).size() == count;
  } catch (const SetupError&) {
    return false;
  }
}

}  // namespace

std::string key_entry(const KeyName& name, const std::string& key_file) {
  const std::uint8_t scheme_id = scheme_id_of(name);
  return concat("{id: ", name.id, ", scheme: ", profile_of(name.scheme).name,
                scheme_id >= first_operator_scheme ? concat(", scheme_id: ", scheme_id) : "",
                ", file: ", yaml_scalar(key_file), "}");
}

std::string core_entry(const CoreRules& core, const KeyName& name, const std::string& private_key,
                       ByteView public_key) {
  const CoreProfile& profile = core.profile(name.scheme);
  const bool is_json = core.core == Core::magma;
  std::vector<std::string> fields;
  const auto add = [&](std::string_view field, const std::string& value) {
    if (!field.empty())
      fields.push_back(concat(is_json ? concat("\"", field, "\"") : field_name(field, name.scheme), ": ", value));
  };
  // Without quotes, YAML would read some hex as a number.
  const auto quoted = [](std::string_view text) { return concat("\"", text, "\""); };
  add(core.fields.id, core.id_is_text ? quoted(concat(name.id)) : concat(name.id));
  add(core.fields.scheme, is_json ? quoted(profile.spelling) : std::string(profile.spelling));
  add(core.fields.private_key, is_in_a_file(profile.form) ? yaml_scalar(private_key) : quoted(private_key));
  add(core.fields.public_key, quoted(write_public_beside(profile.form, public_key)));
  if (is_json) return concat("{", join(fields, ", "), "}\n");
  if (core.fields.list.empty()) return concat("    ", join(fields, "\n    "), "\n");
  return concat("    - ", join(fields, "\n      "), "\n",
                core.fields.public_key.empty() ? concat("      # public key: ", to_hex(public_key), "\n") : "");
}

std::string with_key_entry(const std::filesystem::path& config, const KeyName& name, const std::string& key_file) {
  std::error_code unreadable;
  const bool exists = std::filesystem::exists(config, unreadable);
  if (exists && !std::filesystem::is_regular_file(config, unreadable))
    throw SetupError(config.string(), " is no regular file, so keygen cannot edit it");
  const SecretBytes content = exists ? with_context(config.string(), [&] { return read_file(config); }) : SecretBytes();
  const auto documents = YamlValue::load_all(config, content);
  if (has_core_keys(documents))
    throw SetupError(config.string(), " holds another core's keys, and is no sidf configuration");
  if (!documents.empty()) refuse_taken_id(documents[0], name);
  const std::size_t count = documents.empty() ? 0 : key_entries_of(documents[0]).size();
  std::string text = insert_entry(std::string(as_text(content)), key_entry(name, key_file));
  if (!has_entries(config, text, count + 1))
    throw SetupError(config.string(), ": keygen cannot safely edit this file; leave out -c, and add the line by hand");
  return text;
}

}  // namespace sidf::keyring

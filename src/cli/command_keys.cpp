#include "cli/command_keys.hpp"

#include <algorithm>
#include <filesystem>

#include "base/hex.hpp"
#include "base/json_text.hpp"
#include "cli/terminal.hpp"
#include "report/problem.hpp"
#include "suci/core/diagnosis.hpp"
#include "suci/core/self_test.hpp"
#include "suci/identity/fields.hpp"
#include "suci/scheme/envelope.hpp"

namespace sidf::cli {
namespace {

std::string public_hex(const Key& key) { return to_hex(key.private_key->public_key()); }

/// Shortens a post-quantum key, which would fill the screen.
std::string public_hex_for_a_line(const Key& key) {
  return key.scheme_id < first_operator_scheme ? public_hex(key) : public_hex(key).substr(0, 32) + "...";
}

/// The key that failed the tag check, and those that were tried after it.
std::vector<const Key*> failed_keys(const KeySet& keys, const Deconcealment& item) {
  if (item.fault != wrong_tag) return {};
  std::vector<const Key*> failed = keys.rivals_of(*item.key, item.suci.key_id);
  failed.insert(failed.begin(), item.key);
  return failed;
}

std::string after_semicolon(const std::string& text) { return text.empty() ? text : "; " + text; }

/// sidf tries a key file whatever the SUCI's key id, but a core goes by the id. This warns if the two seem to differ.
std::string id_warning(const Deconcealment& item) {
  if (item.fault || item.key == nullptr || item.key->id_in_name.value_or(item.suci.key_id) == item.suci.key_id)
    return {};
  return concat("; the file is named for id ", *item.key->id_in_name, " and the UE sends id ", item.suci.key_id,
                ", so check that the core has this key under id ", item.suci.key_id);
}

std::shared_ptr<const KeySet> load_command_keys(const KeyOptions& options) {
  if (!options.config_file.empty()) {
    const server::Config config = load_config_for_command(options);
    run_self_test(config.backend);
    return config.keys;
  }
  if (options.key_files.empty())
    return std::make_shared<const KeySet>(std::vector<Key>(), std::vector<ServedNetwork>());
  auto keys = load_key_files(options).keys;
  run_self_test(fastest_backend());
  return keys;
}

}  // namespace

CommandKeys::CommandKeys(KeyOptions options) : options_(std::move(options)), keys_(load_command_keys(options_)) {
  const auto& files = options_.key_files;
  std::error_code unreadable;
  several_files_ = files.size() > 1 || (files.size() == 1 && std::filesystem::is_directory(files[0], unreadable));
}

void CommandKeys::open(std::span<Deconcealment> items) const {
  std::vector<Deconcealment*> pending;
  for (Deconcealment& item : items) {
    if (item.pending()) pending.push_back(&item);
  }
  open_with_rivals(*keys_, pending);
}

std::string CommandKeys::missing_key_advice(const Deconcealment& item) const {
  const bool wants_key = item.fault->cause == Cause::unknown_key ||
                         (item.fault->cause == Cause::unsupported_scheme && item.suci.scheme >= first_operator_scheme);
  if (!wants_key || !options_.config_file.empty()) return {};
  const auto profiles = all_profiles();
  const auto profile = std::find_if(profiles.begin(), profiles.end(),
                                    [&](const Profile& each) { return each.default_scheme_id == item.suci.scheme; });
  if (profile == profiles.end()) return concat("only a configuration (-c) can give a key scheme_id ", item.suci.scheme);
  const auto is_of_scheme = [&](const Key& key) { return key.profile == &*profile; };
  if (std::any_of(keys_->keys().begin(), keys_->keys().end(), is_of_scheme)) return {};
  return concat("give the home network's private key",
                keys_->keys().empty() ? "" : concat(" of scheme ", profile->name), " with --key FILE");
}

std::string CommandKeys::advice(const Deconcealment& item) const {
  const auto failed = failed_keys(*keys_, item);
  if (failed.empty()) return missing_key_advice(item);
  if (failed.size() > 1)
    return concat("`sidf keys", key_arguments(options_), "` lists the public keys that a UE may hold");
  return concat("the UE should hold the public key ", public_hex_for_a_line(*item.key),
                item.key->any_id ? "" : concat(" (", item.key->file, ")"));
}

std::string CommandKeys::verdict(const Deconcealment& item) const {
  return printable(diagnose(*keys_, item) +
                   (item.fault ? after_semicolon(missing_key_advice(item)) : id_warning(item)));
}

std::string CommandKeys::refusal_text(const Deconcealment& item) const {
  return printable(concat(report::problem_for(item.fault.value()).cause, ": ", describe_fault(item),
                          failed_keys(*keys_, item).size() > 1 ? ", as do all others that could serve it" : "",
                          keys_->keys().empty() ? after_semicolon(missing_key_advice(item)) : ""));
}

std::string CommandKeys::refusal_notice(const Deconcealment& item) const {
  const std::string cut = cut_advice(item);
  const std::string text =
      refusal_text(item) + after_semicolon(cut) + after_semicolon(network_advice(keys_->served(), item));
  return item.fault == wrong_tag ? concat(text, cut.empty() ? "; " : "; if it is whole, ", advice(item)) : text;
}

std::string CommandKeys::explanation(const Deconcealment& item) const {
  std::vector<report::Field> fields;
  if (item.parsed) fields = report::describe_fields(item.suci, keys_.get());
  if (item.key != nullptr) fields.push_back({{}, "key", printable(item.key->origin)});
  fields.push_back({{}, "result", verdict(item)});
  // A SUCI that was cut says nothing about the UE's key.
  for (const Key* key : cut_advice(item).empty() ? failed_keys(*keys_, item) : std::vector<const Key*>()) {
    fields.push_back(
        {{}, key == item.key ? "UE should hold" : "or", concat(public_hex(*key), "  (", printable(key->file), ")")});
  }
  if (!item.fault) fields.push_back({{}, "SUPI", item.supi});
  return field_table(fields);
}

std::string CommandKeys::json_members(const Deconcealment& item, bool explain) const {
  std::string out;
  const bool had_rivals = !item.fault && item.key != nullptr && !keys_->rivals_of(*item.key, item.suci.key_id).empty();
  if (had_rivals || (explain && item.key != nullptr)) {
    out += R"(,"keyFile":)";
    append_json_string(out, printable(item.key->file));
  }
  if (!explain) return out;
  if (item.key != nullptr) out += concat(R"(,"publicKey":")", public_hex(*item.key), "\"");
  if (item.parsed) out += R"(,"fields":)" + report::inspection_json(report::describe_suci(item.suci, keys_.get()));
  out += R"(,"explanation":)";
  append_json_string(out, verdict(item));
  return out;
}

std::string CommandKeys::news_of_opener(const Deconcealment& item) {
  if (!several_files_ || item.fault || item.key == nullptr || !openers_told_.emplace(item.key, item.suci.key_id).second)
    return {};
  return concat(item.key->file, " opens key id ", item.suci.key_id, " of scheme ", item.key->profile->name,
                id_warning(item));
}

std::string CommandKeys::news_of_refusal(const Deconcealment& item) {
  const bool wants_key = item.fault && (item.key == nullptr || item.fault == wrong_tag) && item.parsed;
  if (!wants_key || keys_->keys().empty() || refusals_told_.contains({item.key, item.suci.scheme})) return {};
  const std::string text = advice(item);
  if (text.empty()) return {};
  refusals_told_.emplace(item.key, item.suci.scheme);
  return concat(describe_fault(item), "; ", text);
}

}  // namespace sidf::cli

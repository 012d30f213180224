#include "keyring/sources/core_verdict.hpp"

#include <algorithm>
#include <utility>

#include "base/file.hpp"
#include "base/hex.hpp"
#include "base/shell_word.hpp"
#include "keyring/sources/key_loader.hpp"
#include "suci/identity/fields.hpp"
#include "suci/keys/key_import.hpp"

namespace sidf::keyring {
namespace {

bool is_hex_field(const std::optional<YamlValue>& value, std::size_t least_digits, std::size_t most_digits) {
  const std::string_view text = value ? value->scalar() : "";
  return is_hex(text) && text.size() >= least_digits && text.size() <= most_digits;
}

/// The check of a core that `validates_at_start`. It also applies to an entry of a scheme that the core never opens.
bool has_valid_shape(const CoreEntry& entry) {
  const CoreFields& names = entry.core->fields;
  const auto scheme = entry.find(names.scheme);
  return is_hex_field(scheme, 1, 1) && !starts_with_any(scheme->scalar(), "abcdef") &&
         is_hex_field(entry.find(names.private_key), 64, 64) && is_hex_field(entry.find(names.public_key), 64, 130);
}

/// Judges one entry by itself, without regard to the others.
class EntryJudge {
 public:
  EntryJudge(const CoreEntry& entry, Backend backend, std::vector<std::string>& warnings)
      : entry_(entry), core_(*entry.core), names_(core_.fields), backend_(backend), warnings_(warnings) {}

  KeyVerdict judge() {
    check_place();
    check_repeated_fields();
    check_id();
    if (check_scheme()) check_keys();
    return {entry_, std::move(key_), std::move(flaws_)};
  }

 private:
  void add_flaw(std::string cause, std::string remedy) { flaws_.push_back({std::move(cause), std::move(remedy)}); }
  const Profile& profile() const { return profile_of(*entry_.scheme()); }
  KeyForm form() const { return core_.profile(profile().scheme).form; }
  std::string name_of(std::string_view field) const { return field_name(field, profile().scheme); }
  bool has_valid_id() const {
    const auto id = entry_.id();
    return id && *id >= core_.lowest_id && *id <= core_.highest_id;
  }
  /// The start of a command that writes this entry's key. It has the id, because keygen prints a whole new entry.
  std::string keygen() const {
    return concat("sidf keygen --for ", core_.flag, " --scheme ", profile().name,
                  has_valid_id() ? concat(" --id ", *entry_.id()) : "");
  }
  std::string new_key_remedy() const {
    return concat("put the private key there, or make a new one with `", keygen(),
                  " -o FILE` and give its public key to the SIMs");
  }

  void check_place() {
    if (entry_.is_misplaced) {
      add_flaw(concat(core_.name, " reads ", names_.list, " only directly under the file's first ", core_.section),
               concat("move the entry to ", core_.section, ".", names_.list, ", with ", names_.list,
                      " indented as far as sbi is"));
    }
    if (entry_.is_lone && !core_.takes_lone_entry)
      add_flaw(concat(names_.list, " must be a list"), "make the entry an item of a list");
  }

  /// A forgotten dash makes one entry of two. The core then sees the second key's fields, and sidf the first key's.
  void check_repeated_fields() {
    for (const std::string_view field : {names_.id, names_.scheme, names_.private_key}) {
      const std::string name = field_name(field, entry_.scheme().value_or(Scheme::profile_a));
      if (const auto again = entry_.fields.find_repeated(name)) {
        return add_flaw(concat(name, " is given a second time, on line ", again->line()),
                        "put a dash before it if another key's entry starts there, or else remove one of the two");
      }
    }
  }

  void check_id() {
    const auto id = entry_.id();
    if (!has_valid_id()) {
      add_flaw(concat(core_.name, " takes ids from ", core_.lowest_id, " to ", core_.highest_id),
               "give the key such an id, and give the SIMs the same one");
    } else if (core_.id_is_text && entry_.find(names_.id)->scalar() != concat(*id)) {
      add_flaw(concat(core_.name, " compares ids as text, and no SUCI's id has a leading zero"),
               concat("write ", names_.id, ": ", *id));
    }
  }

  /// False if the entry is of neither Profile A nor B, so that its key cannot be judged.
  bool check_scheme() {
    const std::string remedy = concat("write ", names_.scheme, ": ", core_.profiles[0].spelling, " for Profile A, or ",
                                      core_.profiles[1].spelling, " for Profile B");
    if (!entry_.scheme() || !is_profile_a_or_b(*entry_.scheme())) {
      add_flaw(concat("the entry names no scheme that ", core_.name, " has keys for"), remedy);
      return false;
    }
    const CoreProfile& rules = core_.profile(profile().scheme);
    if (const auto stated = entry_.find(names_.scheme);
        stated && stated->scalar() != rules.spelling &&
        !(core_.scheme_is_number && parse_decimal(stated->scalar(), 15)))
      add_flaw(concat(core_.name, " does not know this spelling of the scheme"), remedy);
    if (!rules.opens_sucis) {
      add_flaw(concat(core_.name, "'s UDM does not open Profile ", profile().name),
               "give the SIMs a key of the other profile, or put sidf's gateway in front of the UDM");
    }
    return true;
  }

  void check_keys() {
    const auto value = entry_.find(names_.private_key);
    if (!value) return add_flaw(concat("the entry has no ", name_of(names_.private_key)), new_key_remedy());
    if (is_in_a_file(form())) return check_key_file(*value);
    const auto stated = entry_.find(names_.public_key);
    if (stated && is_key_pair(profile(), stated->scalar(), value->scalar())) {
      add_flaw(
          concat(name_of(names_.private_key), " and ", name_of(names_.public_key), " are swapped"),
          concat("exchange their values; a SIM must hold the one that is now under ", name_of(names_.private_key)));
      return take_key(as_bytes(stated->scalar()), value->file());
    }
    const Profile& other = profile_of(profile().scheme == Scheme::profile_a ? Scheme::profile_b : Scheme::profile_a);
    if (stated && is_key_pair(other, value->scalar(), stated->scalar())) {
      return add_flaw(
          concat("the entry is for Profile ", profile().name, ", but its two keys are a pair of Profile ", other.name),
          names_.scheme.empty() ? concat("move the private key to ", field_name(names_.private_key, other.scheme),
                                         ", and the public key likewise")
                                : concat("write ", names_.scheme, ": ", core_.profile(other.scheme).spelling));
    }
    check_private_key(
        as_bytes(value->scalar()), name_of(names_.private_key), value->file(),
        concat("save its value in a file OLD, run `", keygen(), " --from OLD -o NEW`, and write what NEW holds"));
    if (key_) check_public_key(stated);
  }

  void warn_of_relative_paths(const std::filesystem::path& file) {
    std::string warning = concat(file.string(), ": ", core_.name, " looks for a relative path from its working ",
                                 "directory, not from this file's folder; absolute paths are safer");
    if (std::count(warnings_.begin(), warnings_.end(), warning) == 0) warnings_.push_back(std::move(warning));
  }

  void check_key_file(const YamlValue& value) {
    if (std::error_code unreadable;
        looks_like_key(value.scalar()) && !std::filesystem::exists(value.folder() / value.scalar(), unreadable)) {
      return add_flaw(concat(names_.private_key, " must name a file, and holds a key itself"),
                      concat("save the key in a file OLD, run `", keygen(), " --from OLD -o NEW`, and name NEW"));
    }
    const auto file = find_key_file(value);
    if (!file) {
      return add_flaw(concat(value.path().string(), " does not exist"),
                      "correct the path; if it is a container's, say where the file is with --map-path");
    }
    if (!value.scalar().starts_with('/')) warn_of_relative_paths(value.file());
    if (*file != value.path())
      warnings_.push_back(concat(value.path().string(), " does not exist here, so ", file->string(),
                                 " is judged; unless the core runs in a container or elsewhere, correct the path"));
    const SecretBytes content =
        with_context(concat(value.place(), ": ", file->string()), [&] { return read_file(*file); });
    const std::filesystem::path mended = file->parent_path() / concat(file->stem().string(), "-", core_.flag, ".key");
    check_private_key(content, file->string(), *file,
                      concat("run `", keygen(), " --from ", shell_word(file->string()), " -o ",
                             shell_word(mended.string()), "`, and name the new file in place of the old"));
  }

  /// `subject` names the content in a message, and `conversion` says how to get it into the core's form.
  void check_private_key(ByteView content, const std::string& subject, const std::filesystem::path& file,
                         const std::string& conversion) {
    const auto taken = read_in_form(form(), as_text(content));
    try {
      // If the core takes nothing, sidf's own reader tells a key in another form from what is no key at all.
      take_key(taken ? ByteView(*taken) : content, file);
      if (taken) return;
      add_flaw(concat(subject, " is in a form that ", core_.name, " does not load: a Profile ", profile().name,
                      " key must be ", describe_form(form())),
               conversion + "; the key stays the same, so the SIMs need no change");
    } catch (const EncryptedKey&) {
      add_flaw(concat(subject, " is encrypted, and ", core_.name, " takes no passphrase"),
               "decrypt it with `openssl pkey -in OLD -out NEW`, and check again");
    } catch (const WrongAlgorithm& error) {
      add_flaw(concat(subject, ": ", error.what()), "correct the entry's scheme, or give it a key of that scheme");
    } catch (const SetupError& error) {
      add_flaw(concat(subject, ": ", error.what()), new_key_remedy());
    }
  }

  void take_key(ByteView content, const std::filesystem::path& file) {
    key_.emplace(KeyName{entry_.id().value_or(0), profile().scheme}, std::nullopt,
                 import_private_key(profile(), content, std::nullopt, backend_), entry_.fields.place());
    warn_if_exposed(*key_, file, warnings_);
  }

  void check_public_key(const std::optional<YamlValue>& stated) {
    const std::string remedy = concat("write ", name_of(names_.public_key), ": ",
                                      write_public_beside(form(), key_->private_key->public_key()));
    if (!stated && core_.needs_public_key) {
      add_flaw(concat(core_.name, " needs ", name_of(names_.public_key), " beside the private key"), remedy);
    } else if (stated && core_.validates_at_start && !is_hex_field(stated, 64, 130)) {
      add_flaw(concat(name_of(names_.public_key), " must be 64 to 130 hex digits"), remedy);
    } else if (stated && !is_public_half(*key_, stated->scalar())) {
      // No core computes with the stated key, but people copy it onto SIMs.
      warnings_.push_back(
          concat(stated->place(), ": the stated public key does not match the private key, so a SIM ",
                 "that holds it cannot register; put the private key that belongs to it into the entry, or ", remedy,
                 " and give the SIMs that key"));
    }
  }

  const CoreEntry& entry_;
  const CoreRules& core_;
  const CoreFields& names_;
  Backend backend_;
  std::vector<std::string>& warnings_;
  std::optional<Key> key_;
  std::vector<Flaw> flaws_;
};

/// The entry that the core uses for the id of `verdict`, which has no flaw of its own.
const KeyVerdict& holder_of_id(const std::vector<KeyVerdict>& all, const KeyVerdict& verdict) {
  const SharedId rule = verdict.entry.core->shared_id;
  const auto competes = [&](const KeyVerdict& other) {
    return other.entry.id() == verdict.entry.id() && (rule != SharedId::last_that_loads || other.flaws.empty()) &&
           (rule != SharedId::first_of_each_scheme || other.entry.scheme() == verdict.entry.scheme());
  };
  return rule == SharedId::last_that_loads ? *std::find_if(all.rbegin(), all.rend(), competes)
                                           : *std::find_if(all.begin(), all.end(), competes);
}

/// Why an entry without a flaw of its own is of no use all the same.
std::optional<Flaw> flaw_from_others(const std::vector<KeyVerdict>& all, const KeyVerdict& verdict) {
  const CoreRules& core = *verdict.entry.core;
  for (const KeyVerdict& other : all) {
    if (core.validates_at_start && !has_valid_shape(other.entry))
      return Flaw{concat(core.name, " does not start, because of ", other.name()), "mend that entry"};
  }
  const KeyVerdict& holder = holder_of_id(all, verdict);
  if (holder.flaws.empty() &&
      as_text(holder.key->private_key->public_key()) == as_text(verdict.key->private_key->public_key()))
    return std::nullopt;
  return Flaw{concat(core.name, " keeps one key for each id",
                     core.shared_id == SharedId::first_of_each_scheme ? " and scheme" : "", ", and the entry at ",
                     holder.entry.fields.place(), " takes id ", verdict.key->id),
              "give one of the two another id, and give its SIMs the same one"};
}

std::vector<ServedNetwork> stated_networks(const CoreRules& core, const YamlValue& root) {
  std::optional<YamlValue> value = core.networks.empty() ? std::nullopt : std::optional(root);
  for (std::string_view path = core.networks; value && !path.empty();) value = value->find(consume_until(path, '.'));
  if (!value) return {};
  std::vector<ServedNetwork> networks;
  for (const YamlValue& plmn : value->is_list() ? value->items() : std::vector{*value}) {
    const auto mcc = plmn.find("mcc");
    const auto mnc = plmn.find("mnc");
    // With one PLMN unknown, the others would wrongly count as the only ones.
    if (!mcc || !mnc || check_plmn(mcc->scalar(), mnc->scalar())) return {};
    networks.push_back({.network = {.mcc = mcc->text(), .mnc = mnc->text()}});
  }
  return networks;
}

}  // namespace

std::string KeyVerdict::name() const {
  const auto id = entry.id();
  const auto scheme = entry.scheme();
  return concat(id ? concat("key ", *id) : concat("entry ", entry.position),
                scheme ? concat(", scheme ", profile_of(*scheme).name) : "");
}

CoreVerdict judge_core_entries(const std::vector<CoreEntry>& entries, const std::vector<YamlValue>& documents,
                               Backend backend, std::vector<std::string>& warnings) {
  CoreVerdict verdict;
  for (const CoreEntry& entry : entries) {
    if (!entry.is_for_null_scheme() || (entry.core->validates_at_start && !has_valid_shape(entry)))
      verdict.keys.push_back(EntryJudge(entry, backend, warnings).judge());
  }
  if (verdict.keys.empty()) return verdict;
  verdict.file = documents[0].file();
  verdict.core = verdict.keys[0].entry.core;
  verdict.networks = stated_networks(*verdict.core, documents[0]);

  // These flaws are added only after all are found, since each depends on the other entries' own flaws.
  std::vector<std::pair<KeyVerdict*, Flaw>> further;
  for (KeyVerdict& key : verdict.keys) {
    if (auto flaw = key.flaws.empty() ? flaw_from_others(verdict.keys, key) : std::nullopt)
      further.emplace_back(&key, std::move(*flaw));
  }
  for (auto& [key, flaw] : further) key->flaws.push_back(std::move(flaw));
  return verdict;
}

}  // namespace sidf::keyring

#pragma once

#include <memory>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "cli/commands.hpp"
#include "cli/key_options.hpp"
#include "suci/core/deconcealment.hpp"

namespace sidf::cli {

/// The keys with which `deconceal` and `scan` open SUCIs, and the words that both use for the results. Any thread may
/// call the const functions.
class CommandKeys {
 public:
  /// Protects the process, loads the keys, prints their warnings and runs the self-test. Throws SetupError.
  explicit CommandKeys(KeyOptions options);

  const KeySet& set() const { return *keys_; }

  /// Opens those items that `resolve` left pending, with each key that could serve them.
  void open(std::span<Deconcealment> items) const;

  /// The API's cause and the step that failed, as one printable line. For standard output.
  std::string refusal_text(const Deconcealment& item) const;

  /// The same, followed by advice, such as the public key that the UE should hold. This is for standard error, from
  /// where the Wireshark plug-in takes its error field.
  std::string refusal_notice(const Deconcealment& item) const;

  /// The table that `--explain` prints.
  std::string explanation(const Deconcealment& item) const;

  /// The members that `--json` adds to an item's object, each after a comma: `keyFile` if several keys could have
  /// opened it, and with `explain` all that the table shows.
  std::string json_members(const Deconcealment& item, bool explain) const;

  /// Says which of several key files opened the item. It is empty if that was already said for this file and key id.
  std::string news_of_opener(const Deconcealment& item);

  /// The advice that refusal_text leaves out. It is empty if there is none, or it was already given for this key.
  std::string news_of_refusal(const Deconcealment& item);

 private:
  std::string missing_key_advice(const Deconcealment& item) const;
  std::string advice(const Deconcealment& item) const;
  std::string verdict(const Deconcealment& item) const;

  KeyOptions options_;
  std::shared_ptr<const KeySet> keys_;
  bool several_files_ = false;
  std::set<std::pair<const Key*, std::uint8_t>> openers_told_;
  std::set<std::pair<const Key*, std::uint8_t>> refusals_told_;
};

}  // namespace sidf::cli

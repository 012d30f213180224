#pragma once

#include <memory>
#include <set>
#include <span>
#include <string>

#include "cli/commands.hpp"
#include "suci/core/deconcealment.hpp"

// What the commands that use keys share: the keys, and all that is said about them.
namespace sidf::cli {

/// The keys of `-c` or `--key`. Any thread may call the const functions.
class CommandKeys {
 public:
  /// Protects the process, loads the keys, prints their warnings and runs the self-test. Throws SetupError.
  explicit CommandKeys(KeyOptions options);

  const KeySet& set() const { return *keys_; }

  /// Opens those items that `resolve` left pending, with each key that could serve them.
  void open(std::span<Deconcealment> items) const;

  /// The API's cause and the step that failed, as one printable line. For standard output.
  std::string refusal_text(const Deconcealment& item) const;

  /// The same, with the UE's public key after a failed tag. For standard error, and so for Wireshark's field.
  std::string refusal_notice(const Deconcealment& item) const;

  /// The table of `--explain`.
  std::string explanation(const Deconcealment& item) const;

  /// What `--json` adds: the file of a key that won over rivals, and all that `explain` shows. Each follows a comma.
  std::string json_members(const Deconcealment& item, bool explain) const;

  /// Which of several key files opened the item, once for each file and key id. Mostly empty.
  std::string news_of_opener(const Deconcealment& item);

  /// The advice that refusal_text leaves out, once for each fault and key. Mostly empty.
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

/// Protects the process, loads the keys of `--key` and prints their warnings. Throws SetupError.
std::shared_ptr<const KeySet> load_key_files(const KeyOptions& options);

/// A shell turns `--key hnet/*.key` into one key and further arguments. This moves those to the keys.
void take_key_files(std::vector<std::string>& arguments, KeyOptions& options);

/// If `argument`, which is no SUCI, names a file, prints the command that reads it.
void suggest_scan_for_file(const std::string& argument, const KeyOptions& options);

}  // namespace sidf::cli

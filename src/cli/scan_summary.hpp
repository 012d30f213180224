#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "suci/core/deconcealment.hpp"

namespace sidf::cli {

/// The counts that `scan --summary` prints. It keeps nothing that names a subscriber.
class ScanSummary {
 public:
  /// With `with_results`, each group also says how many of its SUCIs opened, and why the others did not.
  ScanSummary(const KeySet& keys, bool with_results) : keys_(keys), with_results_(with_results) {}

  void count(const Deconcealment& item);

  /// A table of the groups, and a sentence on how many identities travel in the clear. Empty if nothing was counted.
  std::string text() const;

  /// One line with one object.
  std::string json() const;

 private:
  struct Group {
    std::string network;
    std::uint8_t scheme = 0;
    std::uint8_t key_id = 0;

    bool operator<(const Group& other) const;
  };

  struct Counts {
    std::uint64_t sucis = 0;
    /// By "opened", or by the API's cause of the refusal.
    std::map<std::string_view, std::uint64_t> results;
  };

  std::string table() const;

  const KeySet& keys_;
  bool with_results_;
  std::map<Group, Counts> groups_;
  /// All SUCIs in the groups, and those of them that use the null scheme.
  std::uint64_t sucis_ = 0;
  std::uint64_t in_clear_ = 0;
  /// SUCIs whose fields cannot be read, and which therefore belong to no group.
  std::uint64_t malformed_ = 0;
};

}  // namespace sidf::cli

#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "keys/key_set.hpp"

namespace sidf {

/// Makes one set of the keys in files that nobody has given ids or schemes. Throws SetupError.
class LooseKeys {
 public:
  LooseKeys(Backend backend, std::vector<std::string>& warnings) : backend_(backend), warnings_(warnings) {}

  /// Adds the key for any id, under each scheme that its form allows.
  void add_key_file(const std::filesystem::path& file, ByteView content);
  void add(std::vector<Key> keys);

  /// Where keys would serve the same SUCIs, tells them apart by their files' names.
  std::vector<Key> combine();

 private:
  struct Candidate {
    Key key;
    /// Empty for a key from a core's file.
    std::filesystem::path file;
  };

  void add_once(Key key, const std::filesystem::path& file);
  bool fits_two_schemes(const Candidate& candidate) const;
  const Candidate* rival_of(const Candidate& candidate) const;
  template <typename Test>
  void drop_readings(const Test& unlikely);
  void take_ids_from_names();

  Backend backend_;
  std::vector<std::string>& warnings_;
  std::vector<Candidate> candidates_;
};

}  // namespace sidf

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "keyring/sources/key_forms.hpp"

// All that sidf knows about the key files of other 5G cores. cores.cpp has one table with a row for each core.
namespace sidf::keyring {

enum class Core : std::uint8_t { open5gs, free5gc, sd_core, oai, magma };

/// The names of the fields that hold a core's keys.
struct CoreFields {
  /// The list that has an entry for each key. It is empty for SD-Core, which has a pair of fields for each profile.
  std::string_view list;
  /// If this is empty, a key's id is its position, from 1.
  std::string_view id;
  std::string_view scheme;
  /// In these two, a `?` stands for the profile's letter.
  std::string_view private_key;
  std::string_view public_key;
};

/// Which entry a core uses when several have the same id.
enum class SharedId : std::uint8_t { last_that_loads, first, first_of_each_scheme };

struct CoreProfile {
  /// What the scheme's field must say.
  std::string_view spelling;
  KeyForm form;
  /// False if the core takes the entry, but refuses the profile's SUCIs.
  bool opens_sucis = true;
};

struct CoreRules {
  Core core;
  std::string_view name;
  /// Its name after `keygen --for`.
  std::string_view flag;
  /// Where the core reads its keys, for a message.
  std::string_view home;
  /// The top-level field that holds the list in the core's own file, beside `sbi`. Empty if sidf does not check that.
  std::string_view section;
  CoreFields fields;
  /// Profile A, then Profile B.
  std::array<CoreProfile, 2> profiles;
  std::uint8_t lowest_id = 1;
  std::uint8_t highest_id = 255;
  SharedId shared_id = SharedId::first;
  /// The id is compared as text, so that `01` never matches.
  bool id_is_text = false;
  /// The scheme is read as a number, so that `01` is as good as `1`.
  bool scheme_is_number = false;
  /// One entry may stand in place of the list, without the dash.
  bool takes_lone_entry = false;
  bool needs_public_key = false;
  /// The core checks the shape of every entry when it starts, and one bad entry keeps it from starting.
  bool validates_at_start = false;
  /// The core takes the ciphertext to have five octets, so it opens only an MSIN of nine or ten digits.
  bool needs_usual_msin = false;
  /// The fields, joined by dots, that lead to the file's `mcc` and `mnc` or to a list of them. Empty if it has none.
  std::string_view networks;

  /// `scheme` must be Profile A or B.
  const CoreProfile& profile(Scheme scheme) const { return profiles.at(scheme == Scheme::profile_a ? 0 : 1); }
};

std::span<const CoreRules> all_cores();

/// Finds a core by its `flag`. Throws SetupError.
const CoreRules& core_named(std::string_view flag);

constexpr bool is_profile_a_or_b(Scheme scheme) { return scheme == Scheme::profile_a || scheme == Scheme::profile_b; }

/// The name of a field of CoreFields, with the profile's letter in place of a `?`.
std::string field_name(std::string_view field, Scheme scheme);

}  // namespace sidf::keyring

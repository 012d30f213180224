#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "api/ue_settings.hpp"
#include "finder/paste.hpp"
#include "keys/key_set.hpp"

// What the API and the command line say about a SUCI and about keys.
namespace sidf::api {

struct Field {
  std::string_view json_name;
  std::string_view label;
  std::variant<std::string, unsigned> value;
};

/// The fields of a SUCI. With `keys`, an operator's scheme is read as the profile that its keys have;
/// without, as the profile that has its id by default.
std::vector<Field> describe_fields(const Suci& suci, const KeySet* keys);

/// The SUCI in each form that can hold it.
std::vector<Field> describe_forms(const Suci& suci);

/// The fields, with the forms as the member `forms`. `recognised` is that of the SUCI's Paste.
std::string inspection_json(const Suci& suci, const KeySet* keys, std::string_view recognised = {});

/// For the page: the SUCI of a paste without a fault, and its inspection, or the doubt that only opening it settles.
std::string reading_json(const Paste& paste, ServedNetworks served, const KeySet* keys);

std::string keys_json(std::span<const OfferedKey> keys);

/// The same, with each key's settings for UEs as the member `ueSettings`.
std::string keys_and_settings_json(std::span<const OfferedKey> keys);

}  // namespace sidf::api

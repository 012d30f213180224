#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "finder/paste.hpp"
#include "report/ue_settings.hpp"
#include "suci/keys/key_set.hpp"

// What the API and the command line say about a SUCI and about keys.
namespace sidf::report {

struct Field {
  std::string_view json_name;
  std::string_view label;
  std::variant<std::string, unsigned> value;
};

/// The fields of a SUCI. With `keys`, an operator's scheme is read as the profile that its keys have;
/// without, as the profile that has its id by default.
std::vector<Field> describe_fields(const Suci& suci, const KeySet* keys);

struct Inspection {
  std::vector<Field> fields;
  /// The SUCI in each form that can hold it.
  std::vector<Field> forms;
};

Inspection describe_suci(const Suci& suci, const KeySet* keys);

/// A NAI whose MNC only its concealed MSIN can settle is described too, with a doubt and in no other form.
MaybeFault inspect_text(std::string_view text, ServedNetworks served, const KeySet* keys, Inspection& inspection);

/// The fields, with the forms as the member `forms`, and what a paste was `recognised` as.
std::string inspection_json(Inspection inspection, std::string_view recognised = {});

/// For the page: the SUCI of a paste without a fault, the key that it asks for, and its inspection, or the doubt that
/// only opening it settles. `config_file` is told only with `keys`.
std::string reading_json(const finder::Paste& paste, ServedNetworks served, const KeySet* keys,
                         std::string_view config_file);

std::string keys_json(std::span<const OfferedKey> keys);

/// The same, with each key's settings for UEs as the member `ueSettings`.
std::string keys_and_settings_json(std::span<const OfferedKey> keys);

}  // namespace sidf::report

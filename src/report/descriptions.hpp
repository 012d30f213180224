#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "finder/paste.hpp"
#include "report/ue_settings.hpp"
#include "suci/keys/key_set.hpp"

// What the API and the command line say about a SUCI and about keys. Wherever a function takes a pointer to the keys,
// it may be null. The keys are used only to tell which profile an operator's own scheme id, 12 to 15, stands for.
namespace sidf::report {

/// One fact, with its name in JSON and its label in a table for people.
struct Field {
  std::string_view json_name;
  std::string_view label;
  std::variant<std::string, unsigned> value;
};

/// Such as `null`, `A`, `mlkem768` or `reserved`.
std::string scheme_name(std::uint8_t scheme, const KeySet* keys);

/// The fields of a SUCI, with its scheme output split into ephemeral key, ciphertext and tag if its length allows that.
std::vector<Field> describe_fields(const Suci& suci, const KeySet* keys);

struct Inspection {
  std::vector<Field> fields;
  /// The SUCI in each form that can hold it: service string, NAI and NAS octets.
  std::vector<Field> forms;
};

Inspection describe_suci(const Suci& suci, const KeySet* keys);

/// Reads `text` as a SUCI and describes it. A NAI's realm pads the MNC to three digits, so `mnc012` may mean 12 or 012.
/// If `served` does not settle that, the inspection gets a field `doubt`, and lacks the forms that need the true MNC.
MaybeFault inspect_text(std::string_view text, ServedNetworks served, const KeySet* keys, Inspection& inspection);

/// An object of the fields, with the forms as its member `forms`. If the SUCI was found in `paste`, the object also
/// says what it was found in, and has the paste's warning.
std::string inspection_json(Inspection inspection, const finder::Paste& paste = {});

/// What the inspector page learns about a paste in which a SUCI was found: the SUCI, the key that it asks for, and its
/// inspection. If the MNC is in doubt, the SUCI as it would read with each MNC takes the place of the inspection.
/// page/service.js describes the members, as the type Reading.
std::string reading_json(const finder::Paste& paste, ServedNetworks served, const KeySet* keys);

/// The answer of `GET /sidf/v1/keys`.
std::string keys_json(std::span<const OfferedKey> keys);

/// The same list for the inspector page. Each key also has its settings for UEs, and the two paths go into the commands
/// that the page suggests. page/service.js describes the members, as the type KeyList.
std::string keys_and_settings_json(std::span<const OfferedKey> keys, std::string_view program,
                                   std::string_view config_file);

}  // namespace sidf::report

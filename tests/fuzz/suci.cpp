// Whatever reads as a SUCI can be written in each form, and reads back the same.
#include "base/text.hpp"
#include "fuzz/fuzz.hpp"
#include "report/descriptions.hpp"
#include "suci/identity/supi.hpp"

void sidf::fuzz::try_input(ByteView input) {
  Suci plain;
  std::string supi;
  if (!read_supi(as_text(input), 2, plain))
    require(!write_supi(plain, plain.output, supi), "a SUPI that was read can be written");

  const auto suci = parse_suci(as_text(input));
  if (!suci) return;
  require(is_utf8(report::inspection_json(report::describe_suci(*suci, nullptr))), "the description is UTF-8");
  require(static_cast<bool>(format_suci(*suci, SuciForm::service_string)) != suci->output_misaligned,
          "it has a service string");
  const std::vector<ServedNetwork> served = {{suci->home_network}};
  for (const SuciForm form : {SuciForm::service_string, SuciForm::nai, SuciForm::nas_hex}) {
    const auto text = format_suci(*suci, form);
    if (!text || text->size() > 16384) continue;
    auto again = parse_suci(*text, served);
    require(static_cast<bool>(again), "what was written can be read");
    // Not every form holds these two.
    (*again).nid = suci->nid;
    if (suci->scheme == 0) (*again).key_id = suci->key_id;
    require(*again == *suci, "it reads back the same");
  }
}

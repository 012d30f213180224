#include "server/telemetry/outcome_labels.hpp"

#include <array>

#include "base/text.hpp"

namespace sidf::server {

std::string OutcomeLabels::scheme_text() const {
  constexpr std::array<const char*, 3> standard = {"null", "A", "B"};
  if (!scheme) return "none";
  return *scheme < standard.size() ? standard[*scheme] : concat(*scheme);
}

std::string OutcomeLabels::key_id_text() const {
  return !key_id ? "none" : key_id == any_key_id ? "any" : concat(*key_id);
}

const char* OutcomeLabels::result_text() const {
  constexpr std::array<const char*, 7> names = {"invalid_suci", "unknown_home_network",  "unsupported_scheme",
                                                "unknown_key",  "invalid_scheme_output", "unavailable",
                                                "invalid_key"};
  return cause ? names.at(static_cast<std::size_t>(*cause)) : "ok";
}

}  // namespace sidf::server

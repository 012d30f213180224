#pragma once

#include <string>
#include <string_view>

namespace sidf {

/// Appends `text`, which must be UTF-8, as a JSON string with its quotes. Answers and audit lines are written with
/// this, because building a JSON document for each would be slower.
void append_json_string(std::string& out, std::string_view text);

}  // namespace sidf

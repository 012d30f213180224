#pragma once

#include <string>
#include <string_view>

namespace sidf {

/// Appends `text` as a JSON string, quotes included, for writers too hot or too small for a document tree.
/// `text` must be UTF-8.
void append_json_string(std::string& out, std::string_view text);

}  // namespace sidf

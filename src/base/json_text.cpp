#include "base/json_text.hpp"

#include <algorithm>

#include "base/hex.hpp"

namespace sidf {

void append_json_string(std::string& out, std::string_view text) {
  const auto needs_escape = [](char c) { return c == '"' || c == '\\' || static_cast<std::uint8_t>(c) < 0x20; };
  out += '"';
  while (true) {
    const auto plain = static_cast<std::size_t>(std::find_if(text.begin(), text.end(), needs_escape) - text.begin());
    out += text.substr(0, plain);
    if (plain == text.size()) break;
    const char special = text[plain];
    out += special == '"' ? "\\\"" : special == '\\' ? "\\\\" : "\\u00" + to_hex(as_bytes({&special, 1}));
    text.remove_prefix(plain + 1);
  }
  out += '"';
}

}  // namespace sidf

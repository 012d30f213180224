#include "cli/scan_rows.hpp"

#include <algorithm>

#include "base/json_text.hpp"
#include "cli/terminal.hpp"
#include "report/digest.hpp"
#include "report/problem.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::cli {

std::string ScannedFile::place(const finder::Finding& finding) const {
  return concat(name, is_capture ? ":frame " : ":", finding.number);
}

std::string scan_rows(const OpenedSucis& sucis) {
  std::string out;
  for (std::size_t i = 0; i < sucis.items.size(); ++i) {
    const finder::Finding& finding = sucis.findings[i];
    const Deconcealment& item = sucis.items[i];
    out += concat(sucis.file.place(finding), "\t", printable(finding.sighting.suci), "\t",
                  item.fault ? sucis.keys.refusal_text(item) : item.supi, "\n");
  }
  return out;
}

std::string scan_json_rows(const OpenedSucis& sucis) {
  std::string out;
  for (std::size_t i = 0; i < sucis.items.size(); ++i) {
    const finder::Finding& finding = sucis.findings[i];
    const Deconcealment& item = sucis.items[i];
    out += R"({"file":)";
    append_json_string(out, sucis.file.name);
    out += concat(sucis.file.is_capture ? R"(,"frame":)" : R"(,"line":)", finding.number, R"(,"suci":)");
    append_json_string(out, finding.sighting.suci);
    if (item.fault) {
      out += R"(,"error":)";
      report::append_problem(out, report::problem_for(*item.fault));
    } else {
      out += R"(,"supi":)";
      append_json_string(out, item.supi);
    }
    if (item.parsed && item.suci.scheme != null_scheme)
      out += concat(R"(,"digest":")", report::audit_digest(item.suci), "\"");
    out += sucis.keys.json_members(item, false) + "}\n";
  }
  return out;
}

std::string annotated_text(const OpenedSucis& sucis, std::string_view text, std::string& notices) {
  std::string out;
  std::size_t copied = 0;
  for (std::size_t i = 0; i < sucis.items.size(); ++i) {
    const finder::Finding& finding = sucis.findings[i];
    const Deconcealment& item = sucis.items[i];
    if (item.fault) {
      notices += notice_line(concat(sucis.file.place(finding), ": ", sucis.keys.refusal_text(item)));
    } else {
      const std::size_t end = std::clamp(finding.sighting.end, copied, text.size());
      out.append(text, copied, end - copied).append(" (").append(item.supi) += ')';
      copied = end;
    }
  }
  out.append(text, copied);
  return out;
}

}  // namespace sidf::cli

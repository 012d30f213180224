#include "server/access/audit_line.hpp"

#include <array>
#include <charconv>
#include <chrono>
#include <ctime>
#include <utility>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "report/digest.hpp"

namespace sidf::server {
namespace {

/// The time in RFC 3339, such as "2026-01-15T09:26:53.589Z". The text is valid until this thread's next call.
std::string_view current_time_text() {
  using std::chrono::milliseconds;
  thread_local milliseconds formatted_at{};
  thread_local std::string text;
  const auto now = std::chrono::floor<milliseconds>(std::chrono::system_clock::now().time_since_epoch());
  if (std::exchange(formatted_at, now) == now) return text;
  const std::time_t second = now.count() / 1000;
  std::tm parts{};
  std::array<char, 32> buffer{};
  text.assign(buffer.data(), std::strftime(buffer.data(), buffer.size(), "%FT%T.", gmtime_r(&second, &parts)));
  // Adding 1000 and dropping the first digit pads the milliseconds with zeros.
  return text.append(concat(1000 + now.count() % 1000, "Z"), 1);
}

}  // namespace

OutcomeLabels labels_of(const Key& key) {
  return {key.scheme_id, key.any_id ? OutcomeLabels::any_key_id : std::uint16_t{key.id}};
}

OutcomeLabels labels_of(const Deconcealment& item) {
  OutcomeLabels labels = item.key != nullptr ? labels_of(*item.key) : OutcomeLabels();
  if (item.parsed) labels.scheme = item.suci.scheme;
  if (item.fault) labels.cause = item.fault->cause;
  return labels;
}

void append_audit_line(std::string& out, const Requester& requester, const Deconcealment& item) {
  const auto add = [&out](std::string_view name, std::string_view value) {
    if (!value.empty()) append_json_string(out.append(name), value);
  };
  const OutcomeLabels labels = labels_of(item);
  add(R"({"time":)", current_time_text());
  add(R"(,"listener":)", requester.listener);
  add(R"(,"peer":)", requester.caller->address);
  add(R"(,"client":)", requester.caller->name);
  add(R"(,"subject":)", requester.subject);
  add(R"(,"scheme":)", labels.scheme_text());
  add(R"(,"key_id":)", labels.key_id_text());
  add(R"(,"result":)", labels.result_text());
  if (item.key != nullptr) add(R"(,"digest":)", report::audit_digest(item.suci));
  out += "}\n";
}

AuditNumbering::AuditNumbering(std::string_view instance) : members_(R"(,"instance":)") {
  append_json_string(members_, instance);
  members_ += R"(,"sequence":)";
}

std::string_view AuditNumbering::number(std::string_view lines) {
  numbered_.clear();
  std::array<char, 20> digits{};
  while (!lines.empty()) {
    std::string_view line = consume_until(lines, '\n');
    line.remove_suffix(1);  // the closing brace
    const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), ++last_).ptr;
    numbered_.append(line).append(members_).append(std::string_view(digits.data(), end)).append("}\n");
  }
  return numbered_;
}

}  // namespace sidf::server

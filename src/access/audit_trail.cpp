#include "access/audit_trail.hpp"

#include "base/errors.hpp"
#include "telemetry/log.hpp"

namespace sidf {

AuditTrail::AuditTrail(const std::filesystem::path& path) : file_(path), thread_([this] { loop_.run(); }) {}

AuditTrail::~AuditTrail() { loop_.stop(); }

void AuditTrail::append(std::string lines, std::function<void(bool)> done) {
  loop_.post([this, lines = std::move(lines), done = std::move(done)] { done(write(lines)); });
}

void AuditTrail::reopen() {
  loop_.post([this] {
    try {
      file_.reopen();
      log::info("audit file opened again");
    } catch (const SetupError& error) {
      log::error(concat(error.what(), "; the file that was open stays in use"));
    }
  });
}

bool AuditTrail::write(std::string_view lines) {
  write_deadline_ = Clock::now() + longest_write;
  try {
    file_.append(lines);
    if (failing_.exchange(false)) log::info("the audit file can be written again");
  } catch (const SetupError& error) {
    if (!failing_.exchange(true)) log::error(concat(error.what(), "; SUCIs get 503 until it can"));
    retry_timer_.start(std::chrono::milliseconds(250), [this] { retry(); });
  }
  write_deadline_ = Clock::time_point::max();
  lines_written_ += file_.take_line_count();
  return !failing_;
}

// No request comes while the service is not ready, so the lines that are left over serve as the probe.
void AuditTrail::retry() {
  try {
    file_.reopen();
  } catch (const SetupError& error) {
    log::write(log::Level::debug, error.what());
  }
  write({});
}

}  // namespace sidf

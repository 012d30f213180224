#include "server/access/audit_trail.hpp"

#include "base/errors.hpp"
#include "base/log.hpp"

namespace sidf::server {
namespace {

constexpr Duration between_checks = std::chrono::milliseconds(250);

}  // namespace

AuditTrail::AuditTrail(const std::filesystem::path& path, std::string_view instance)
    : file_(path), numbering_(instance) {
  log::info(concat("audit lines go to ", path == "-" ? "standard output" : path.string(), ", as instance ", instance));
  check_timer_.start(between_checks, [this] { look_after_file(); });
  thread_ = std::jthread([this] { loop_.run(); });
}

AuditTrail::~AuditTrail() { loop_.stop(); }

void AuditTrail::append(std::string lines, std::function<void(bool)> done) {
  loop_.post([this, asked_at = Clock::now(), lines = std::move(lines), done = std::move(done)] {
    done(attempt(asked_at, [&] { file_.append(numbering_.number(lines)); }));
  });
}

void AuditTrail::reopen() {
  if (reopen_asked_.exchange(true)) return;
  loop_.post([this] {
    reopen_asked_ = false;
    attempt(Clock::now(), [this] {
      if (try_reopening(log::Level::error)) log::info("audit file opened again");
      file_.append({});
    });
  });
}

bool AuditTrail::try_reopening(log::Level level_of_failure) {
  try {
    file_.reopen();
    return true;
  } catch (const SetupError& error) {
    log::write(level_of_failure, concat(error.what(), "; the file that was open stays in use"));
    return false;
  }
}

// While the trail is failing, the service is not ready and gets no requests. So it is this timer that finds out when
// the file works again, by trying to write the lines that are left over.
void AuditTrail::look_after_file() {
  attempt(Clock::now(), [this] {
    if (failing_) try_reopening(log::Level::debug);
    file_.append({});
  });
  check_timer_.start(between_checks, [this] { look_after_file(); });
}

template <typename Step>
bool AuditTrail::attempt(Clock::time_point asked_at, const Step& step) {
  const Clock::time_point deadline = asked_at + longest_write;
  deadline_ = deadline;
  bool done = true;
  try {
    step();
    // A step that succeeded but was late still counts as failing. The first one that is in time ends that.
    if (Clock::now() >= deadline) {
      failing_ = true;
    } else if (failing_.exchange(false)) {
      log::info("the audit file can be written again");
    }
  } catch (const SetupError& error) {
    done = false;
    if (!failing_.exchange(true)) log::error(concat(error.what(), "; SUCIs get 503 until it can"));
  }
  deadline_ = Clock::time_point::max();
  lines_written_ += file_.take_line_count();
  return done;
}

}  // namespace sidf::server

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/http2_client.hpp"
#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {

/// Free ports for sbi and for ops with the API, and the vectors' keys.
std::string lab_config();

/// The real binary, serving. In the end it must stop in good order and exit with 0, so a hang or a sanitizer's report
/// fails the test.
class Server {
 public:
  /// The configuration is written to `sidf.yaml` in `folder`. `prefix` is a command to run the binary under.
  Server(const Folder& folder, const std::string& config, std::vector<std::string> prefix = {});
  ~Server();

  std::uint16_t sbi() const { return port("sbi"); }
  std::uint16_t ops() const { return port("ops"); }
  std::uint16_t gateway() const { return port("gateway"); }
  Process& process() { return *process_; }

  std::string log() const { return process_->err(); }
  [[nodiscard]] bool logs(std::string_view text) const;

  /// Sends SIGHUP, and says whether the reload succeeded.
  bool reload(const std::string& config);
  /// Sends SIGTERM, and gives the exit code.
  int stop();
  /// For a test that leaves something stuck on purpose: the stop must end, but may be cut short.
  void allow_forced_stop() { may_be_forced_ = true; }

  /// The value of a series, written as /metrics has it; -1 if it is absent.
  double metric(const std::string& series) const;

  /// Waits until /readyz on ops and sidf_ready both say so.
  [[nodiscard]] bool becomes_ready(bool ready = true) const;

#ifndef SIDF_SANITIZED  // most of the memory would be the sanitizer's, so those builds leave the checks of memory out
  /// The most resident memory so far.
  std::size_t peak_mib() const;
#endif

 private:
  std::uint16_t port(std::string_view listener) const;

  const Folder& folder_;
  std::optional<Process> process_;
  bool may_be_forced_ = false;
};

/// A whole HTTP/1.1 exchange on a new connection. `headers` are lines that end in CRLF.
Http2Message http1(std::uint16_t port, std::string_view method, std::string_view path, std::string_view body = "",
                   std::string_view headers = "");

void expect_answer(const Case& expected, const Http2Message& answer);
void expect_problem(const Http2Message& answer, int status, std::string_view cause);

/// Puts all in flight at once on one connection, and checks each answer.
void expect_answers(Http2Client& client, const std::vector<Case>& cases);

/// That a new connection gets the SUPI of the Profile A vector.
void expect_serving(const Server& server);

}  // namespace sidf::test

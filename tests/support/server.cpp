#include "support/server.hpp"

#include <algorithm>
#include <csignal>

namespace sidf::test {

std::string lab_config() {
  return "sbi: {listen: 127.0.0.1:0}\nops: {listen: 127.0.0.1:0, api: true}\n" + vector_keys_yaml();
}

Server::Server(const Folder& folder, const std::string& config, std::vector<std::string> prefix) : folder_(folder) {
  prefix.insert(prefix.end(), {SIDF_PROGRAM, "serve", "-c", folder.write("sidf.yaml", config)});
  process_.emplace(prefix);
  eventually(
      [this] { return count_of(log(), "sbi listening") + count_of(log(), "sbi is off") != 0 || !process_->running(); });
  if (!process_->running()) throw std::runtime_error("the server did not start: " + log());
}

Server::~Server() {
  try {
    EXPECT_EQ(stop(), 0) << log();
  } catch (const std::exception& error) {
    ADD_FAILURE() << error.what();
  }
}

int Server::stop() {
  process_->signal(SIGTERM);
  const int code = process_->wait();
  return code == forced_exit_code && may_be_forced_ ? 0 : code;
}

std::uint16_t Server::port(std::string_view listener) const {
  const std::string text = log();
  const std::size_t end = text.find(" (", text.find(concat(listener, " listening on")));
  return static_cast<std::uint16_t>(std::stoi(text.substr(text.rfind(':', end) + 1)));
}

bool Server::logs(std::string_view text) const {
  return eventually([&] { return log().find(text) != std::string::npos; });
}

bool Server::reload(const std::string& config) {
  const auto reloads = [this] { return count_of(log(), "configuration reloaded"); };
  const auto failures = [this] { return count_of(log(), "reload failed"); };
  const std::size_t reloads_before = reloads();
  const std::size_t failures_before = failures();
  folder_.write("sidf.yaml", config);
  process_->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return reloads() != reloads_before || failures() != failures_before; }));
  return reloads() != reloads_before;
}

double Server::metric(const std::string& series) const {
  for (const std::string& line : lines_of(http1(ops(), "GET", "/metrics").body)) {
    if (line.starts_with(series + " ")) return std::stod(line.substr(series.size()));
  }
  return -1;
}

bool Server::becomes_ready(bool ready) const {
  return eventually([&] {
    return http1(ops(), "GET", "/readyz").status() == (ready ? 200 : 503) && metric("sidf_ready") == (ready ? 1 : 0);
  });
}

#ifndef SIDF_SANITIZED
std::size_t Server::peak_mib() const {
  const std::string status = file_text(concat("/proc/", process_->pid(), "/status"));
  return std::stoul(status.substr(status.find("VmHWM:") + 6)) / 1024;
}
#endif

Http2Message http1(std::uint16_t port, std::string_view method, std::string_view path, std::string_view body,
                   std::string_view headers) {
  RawClient client(port);
  client.send(concat(method, " ", path, " HTTP/1.1\r\nHost: sidf.test\r\nConnection: close\r\n", headers,
                     body.empty() ? "" : concat("Content-Length: ", body.size(), "\r\n"), "\r\n", body));
  const std::string text = client.read_until();
  const std::size_t head_end = text.find("\r\n\r\n");
  if (head_end == std::string::npos) return {};
  Http2Message response{{{":status", text.substr(9, 3)}}, text.substr(head_end + 4)};
  for (const std::string& line : lines_of(text.substr(0, head_end))) {
    std::string_view value = line;
    std::string name(consume_until(value, ':'));
    std::transform(name.begin(), name.end(), name.begin(), to_lower);
    response.headers.emplace_back(name, trim(value));
  }
  return response;
}

void expect_problem(const Http2Message& answer, int status, std::string_view cause) {
  EXPECT_EQ(answer.status(), status) << answer.body;
  EXPECT_EQ(answer.header("content-type"), "application/problem+json");
  EXPECT_EQ(json_at(answer.body, "/status"), std::to_string(status));
  EXPECT_EQ(json_at(answer.body, "/cause"), cause);
  EXPECT_NE(json_at(answer.body, "/detail"), "");
}

void expect_answer(const Case& expected, const Http2Message& answer) {
  SCOPED_TRACE(expected.name);
  if (expected.status != 200) return expect_problem(answer, expected.status, expected.cause);
  EXPECT_EQ(answer.status(), 200) << answer.body;
  EXPECT_EQ(answer.header("content-type"), "application/json");
  EXPECT_EQ(json_at(answer.body, "/supi"), expected.supi);
}

void expect_answers(Http2Client& client, const std::vector<Case>& cases) {
  for (const Case& row : cases)
    client.submit(deconceal_request(row.suci), [&row](const Http2Message& answer) { expect_answer(row, answer); });
  client.finish();
}

void expect_serving(const Server& server) {
  expect_answer({"still serving", suci_a, vector_supi}, Http2Client(server.sbi()).deconceal(suci_a));
}

}  // namespace sidf::test

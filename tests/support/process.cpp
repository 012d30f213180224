#include "support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

#include "support/socket.hpp"

namespace sidf::test {

std::string file_text(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  // An empty text would pass any check that something is absent from the file.
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(3ms);
  }
  return true;
}

Folder::Folder() {
  std::string pattern = std::filesystem::temp_directory_path() / "sidf-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a folder");
  path_ = pattern;
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Folder::write(std::string_view name, std::string_view content) const {
  const std::string draft = path(".draft");
  std::ofstream(draft, std::ios::binary) << content;
  std::filesystem::permissions(draft, std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
  std::filesystem::rename(draft, path(name));
  return path(name);
}

std::string Folder::shell(const std::string& command) const {
  const Outcome outcome = run({"bash", "-euc", "umask 077; cd " + path() + "; " + command});
  if (outcome.code != 0) throw std::runtime_error(command + " failed: " + outcome.err);
  return outcome.out;
}

Process::Process(const std::vector<std::string>& command, std::string_view input) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, files_.write("in", input).c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, files_.write("out", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 2, files_.write("err", "").c_str(), O_WRONLY, 0);
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) arguments[i] = const_cast<char*>(command[i].c_str());
  std::string shows_forced_exit = "SIDF_FORCED_EXIT_CODE=" + std::to_string(forced_exit_code);
  std::vector<char*> variables = {shows_forced_exit.data()};
  for (char** variable = environ; *variable != nullptr; ++variable) variables.push_back(*variable);
  variables.push_back(nullptr);
  const int error = posix_spawnp(&pid_, command.at(0).c_str(), &actions, nullptr, arguments.data(), variables.data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + command[0]);
}

Process::~Process() {
  if (!running()) return;
  signal(SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Process::signal(int number) const {
  if (!exit_code_) kill(pid_, number);
}

bool Process::running() {
  int status = 0;
  if (!exit_code_ && waitpid(pid_, &status, WNOHANG) == pid_)
    exit_code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return !exit_code_;
}

int Process::wait() {
  if (!eventually([this] { return !running(); })) throw std::runtime_error("the process did not end: " + err());
  return exit_code_.value();
}

Outcome run(const std::vector<std::string>& command, std::string_view input) {
  Process process(command, input);
  const int code = process.wait();
  return {code, process.out(), process.err()};
}

Outcome run_sidf(std::vector<std::string> arguments, std::string_view input) {
  arguments.insert(arguments.begin(), SIDF_PROGRAM);
  return run(arguments, input);
}

}  // namespace sidf::test

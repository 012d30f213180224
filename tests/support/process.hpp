#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace sidf::test {

/// What sidf exits with under the tests if it had to cut its stop short. See base/forced_exit.hpp.
inline constexpr int forced_exit_code = 70;

std::string file_text(const std::filesystem::path& path);

/// Polls. False if `condition` does not come true within the tests' patience.
bool eventually(const std::function<bool()>& condition);

/// A scratch folder that goes away with the object.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  std::string path(std::string_view name = "") const { return (path_ / name).string(); }
  /// Replaces the file in one step, with mode 0600, and gives its path.
  std::string write(std::string_view name, std::string_view content) const;
  /// Runs a shell command here, and gives its output. Throws if it fails.
  std::string shell(const std::string& command) const;

 private:
  std::filesystem::path path_;
};

class Process {
 public:
  explicit Process(const std::vector<std::string>& command, std::string_view input = "");
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }
  void signal(int number) const;
  bool running();
  /// The exit code, or 128 plus the signal. Throws if it does not end.
  int wait();
  std::string out() const { return file_text(files_.path("out")); }
  std::string err() const { return file_text(files_.path("err")); }

 private:
  Folder files_;
  pid_t pid_ = 0;
  std::optional<int> exit_code_;
};

struct Outcome {
  int code;
  std::string out;
  std::string err;
};

Outcome run(const std::vector<std::string>& command, std::string_view input = "");
Outcome run_sidf(std::vector<std::string> arguments, std::string_view input = "");

}  // namespace sidf::test

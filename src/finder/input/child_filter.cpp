#include "finder/input/child_filter.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <utility>

#include "base/file.hpp"

namespace sidf::finder {
namespace {

struct Pipe {
  FileDescriptor reading;
  FileDescriptor writing;
};

Pipe open_pipe() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw InputError("cannot make a pipe: ", system_error_text());
  return {FileDescriptor(ends[0]), FileDescriptor(ends[1])};
}

/// Waits for `event` on `descriptor`. Gives false if the other end of the pipe `stop` was closed first.
bool await(int descriptor, decltype(pollfd::events) event, int stop) {
  std::array<pollfd, 2> watched = {{{descriptor, event, 0}, {stop, POLLIN, 0}}};
  while (::poll(watched.data(), watched.size(), -1) < 0) {
    if (errno != EINTR) return false;
  }
  return watched[1].revents == 0;
}

bool write_all(int sink, ByteView data, int stop) {
  while (!data.empty()) {
    const ssize_t count = ::write(sink, data.data(), data.size());
    if (count < 0 && ((errno != EAGAIN && errno != EINTR) || !await(sink, POLLOUT, stop))) return false;
    data = data.subspan(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
  return true;
}

/// Copies `head` and then `source` to `sink`, until the source ends, the program closes its input, or `stop` is closed.
void feed_program(ByteView head, Source& source, int sink, int stop) {
  // Writing to a program that has exited raises SIGPIPE, which would end this process. While it is blocked, the signal
  // stays with this thread and goes away with it.
  sigset_t broken_pipe;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, nullptr);
  ::fcntl(sink, F_SETFL, O_NONBLOCK);
  Bytes block(std::size_t{64} * 1024);
  for (ByteView data = head; write_all(sink, data, stop) && await(source.descriptor(), POLLIN, stop);) {
    data = source.read(block);
    if (data.empty()) return;
  }
}

/// Moves the position in a regular file back by `count` octets. Gives false for a pipe or a device.
bool rewind_file(int descriptor, std::size_t count) {
  struct stat status {};
  return ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
         ::lseek(descriptor, -static_cast<off_t>(count), SEEK_CUR) >= 0;
}

pid_t spawn(std::vector<std::string>& command, std::string& setting, const std::array<int, 3>& streams) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  std::vector<char*> environment;
  if (!setting.empty()) environment.push_back(setting.data());
  for (char** entry = environ; *entry != nullptr; ++entry) environment.push_back(*entry);
  environment.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int target = 0;
  for (const int stream : streams) posix_spawn_file_actions_adddup2(&actions, stream, target++);
  posix_spawn_file_actions_addclosefrom_np(&actions, target);
  pid_t pid = 0;
  const int error = posix_spawnp(&pid, arguments[0], &actions, nullptr, arguments.data(), environment.data());
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) throw MissingProgram(command[0], " is not installed");
  errno = error;
  if (error != 0) throw InputError("cannot start ", command[0], ": ", system_error_text());
  return pid;
}

}  // namespace

ChildFilter::ChildFilter(std::vector<std::string> command, ByteView head, Source& source, std::string setting)
    : messages_(::memfd_create("messages", MFD_CLOEXEC)) {
  if (!messages_) throw InputError("cannot make a file in memory: ", system_error_text());
  Pipe output = open_pipe();
  output_ = std::move(output.reading);
  // The program reads a regular file by itself. That saves a copy, and lets it seek, as the reader of a zip must.
  if (rewind_file(source.descriptor(), head.size())) {
    pid_ = spawn(command, setting, {source.descriptor(), output.writing.get(), messages_.get()});
    return;
  }
  Pipe input = open_pipe();
  Pipe stop = open_pipe();
  pid_ = spawn(command, setting, {input.reading.get(), output.writing.get(), messages_.get()});
  keep_feeding_ = std::move(stop.writing);
  feeder_ = std::jthread([head = Bytes(head.begin(), head.end()), &source, sink = std::move(input.writing),
                          stopped = std::move(stop.reading)]() mutable {
    const FileDescriptor closed_at_end = std::move(sink);
    feed_program(head, source, closed_at_end.get(), stopped.get());
  });
}

ChildFilter::~ChildFilter() {
  if (pid_ == 0) return;
  ::kill(pid_, SIGKILL);
  ::waitpid(pid_, nullptr, 0);
}

ChildFilter::Ending ChildFilter::wait() {
  int status = 0;
  ::waitpid(std::exchange(pid_, 0), &status, 0);
  keep_feeding_ = FileDescriptor();
  if (feeder_.joinable()) feeder_.join();
  std::array<char, 1024> tail{};
  const off_t size = ::lseek(messages_.get(), 0, SEEK_END);
  const ssize_t count = ::pread(messages_.get(), tail.data(), tail.size(), std::max<off_t>(size - std::ssize(tail), 0));
  return {status == 0, std::string(trim({tail.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))}))};
}

}  // namespace sidf::finder

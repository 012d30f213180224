#pragma once

#include <sys/socket.h>
#include <sys/un.h>

#include <string>

#include "support/process.hpp"

namespace sidf::test {

/// Stands in for systemd: it receives what the service sends to NOTIFY_SOCKET.
class ServiceManager {
 public:
  explicit ServiceManager(const Folder& folder) : path_(folder.path("notify")) {
    sockaddr_un address{.sun_family = AF_UNIX};
    path_.copy(address.sun_path, sizeof address.sun_path - 1);
    EXPECT_EQ(::bind(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  }

  /// For the service's environment.
  std::string variable() const { return "NOTIFY_SOCKET=" + path_; }

  /// Waits for the next message, and gives its first line, such as "READY=1". It is empty if none comes.
  std::string next_state() const {
    std::string state(256, '\0');
    eventually([&] { return ::recv(socket_.get(), state.data(), state.size(), 0) > 0; });
    return state.substr(0, state.find_first_of(std::string{'\n', '\0'}));
  }

 private:
  std::string path_;
  FileDescriptor socket_{::socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
};

}  // namespace sidf::test

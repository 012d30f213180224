#pragma once

#include <sys/types.h>

#include <string>
#include <thread>
#include <vector>

#include "base/handle.hpp"
#include "finder/input/source.hpp"

namespace sidf::finder {

/// A program that we feed on its standard input, and whose standard output we read. Complex formats are parsed in such
/// programs, so that a flaw in a parser cannot reach the keys in this process. The program is started without a shell,
/// and inherits no other descriptor of ours.
class ChildFilter {
 public:
  struct Ending {
    bool succeeded = false;
    /// The last kilobyte of what the program wrote to standard error.
    std::string messages;
  };

  /// The program gets `head`, which was already read from `source`, and then the rest of `source`. That is read on
  /// another thread, so it must outlive this object and must not throw. `setting`, such as "NAME=value", is added to
  /// the program's environment. Throws MissingProgram or InputError.
  ChildFilter(std::vector<std::string> command, ByteView head, Source& source, std::string setting = {});
  ChildFilter(const ChildFilter&) = delete;
  ChildFilter& operator=(const ChildFilter&) = delete;
  /// Kills the program if it still runs.
  ~ChildFilter();

  int output() const { return output_.get(); }

  /// Waits for the program to exit. Call it once, when the output has ended.
  Ending wait();

 private:
  pid_t pid_ = 0;
  FileDescriptor output_;
  FileDescriptor messages_;
  std::jthread feeder_;
  /// Closing this pipe stops the feeder. It is declared after the thread, so that it is closed before the join.
  FileDescriptor keep_feeding_;
};

}  // namespace sidf::finder

#pragma once

#include <sys/types.h>

#include <chrono>
#include <string>
#include <thread>
#include <vector>

#include "base/bytes.hpp"
#include "base/errors.hpp"
#include "base/handle.hpp"

namespace sidf::finder {

/// One file cannot be read; others may still be.
class InputError : public SetupError {
 public:
  using SetupError::SetupError;
};

class MissingProgram : public InputError {
 public:
  using InputError::InputError;
};

/// A program that reads its standard input and writes its standard output. No shell is involved, and it inherits no
/// other descriptor of ours.
class ChildFilter {
 public:
  struct Ending {
    bool succeeded = false;
    /// The end of its standard error.
    std::string messages;
  };

  /// The program gets `head`, and then all of `source`, which must stay open. `setting` joins its environment.
  /// Throws MissingProgram or InputError.
  ChildFilter(std::vector<std::string> command, Bytes head, int source, std::string setting = {});
  ChildFilter(const ChildFilter&) = delete;
  ChildFilter& operator=(const ChildFilter&) = delete;
  /// Kills a program that still runs.
  ~ChildFilter();

  int output() const { return output_.get(); }

  /// Call it once, when the output has ended. Throws InputError if the source could not be read.
  Ending wait();

 private:
  pid_t pid_ = 0;
  FileDescriptor output_;
  FileDescriptor messages_;
  int source_error_ = 0;
  std::jthread feeder_;
  /// Closing it stops the feeder, so it is declared, and destroyed, in this order.
  FileDescriptor keep_feeding_;
};

/// The lines of one dump follow each other sooner than this.
constexpr std::chrono::milliseconds writers_pause{250};

/// Also true at the end.
bool is_readable_within(int descriptor, std::chrono::milliseconds time);

/// Reads what is there, and waits only for the first octet. Empty at the end. Throws InputError.
ByteView read_some(int descriptor, MutableBytes buffer);

}  // namespace sidf::finder

#pragma once

#include <chrono>

#include "base/bytes.hpp"
#include "base/errors.hpp"

// Where the octets that are scanned come from, and the ways in which reading them can fail.
namespace sidf::finder {

/// One file cannot be read. The message follows the file's name, and other files may still be read.
class InputError : public SetupError {
 public:
  using SetupError::SetupError;
};

/// A file is damaged, cut short or encrypted, and has been read as far as that allows. It deserves only a warning.
class PartlyRead : public InputError {
 public:
  using InputError::InputError;
};

/// A file needs a program that is not installed.
class MissingProgram : public InputError {
 public:
  using InputError::InputError;
};

/// A stream of octets: a file, a pipe, the output of a decompressor, or a member of an archive.
class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// Reads what has arrived into `buffer`, and waits only for the first octet. At the end it gives nothing, or throws
  /// InputError if the end came too early. Do not call it again after either.
  virtual ByteView read(MutableBytes buffer) = 0;

  /// The descriptor that `read` waits on.
  virtual int descriptor() const = 0;
};

/// A writer that is silent for this long has paused, for instance `tail -f` between two events. The rows of one hex
/// dump follow each other sooner.
constexpr std::chrono::milliseconds writers_pause{250};

/// Whether octets, or the end of the stream, arrive within `time`.
bool is_readable_within(int descriptor, std::chrono::milliseconds time);

/// Reads what has arrived, and waits only for the first octet. Gives nothing at the end. Throws InputError.
ByteView read_some(int descriptor, MutableBytes buffer);

}  // namespace sidf::finder

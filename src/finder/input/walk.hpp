#pragma once

#include <string>
#include <string_view>

#include "finder/input/input.hpp"

namespace sidf::finder {

/// Is given each log and capture that `walk` comes to, and is told of each that it cannot read. A `name` is a path,
/// followed by "!" and a member's name for each archive, as in "report.zip!logs/amf.log". It may hold control
/// characters.
class InputVisitor {
 public:
  virtual ~InputVisitor() = default;

  /// `input` is of the kind text or capture. If this throws, the walk reports that and goes on with the next file.
  /// Only a SetupError that is no InputError, such as a failure to print, ends the walk.
  virtual void read(const std::string& name, Input& input) = 0;

  /// All or part of a file was passed over, for a reason that lies in the file: it is damaged or encrypted, for
  /// instance.
  virtual void on_warning(const std::string& name, std::string_view reason) = 0;

  /// A file could not be read: it is absent, needs a program that is not installed, or passes a limit, for instance.
  virtual void on_error(const std::string& name, std::string_view reason) = 0;
};

/// Visits all that `path` holds. It goes through folders in the order of the names, and unpacks compressed files and
/// archives, also inside each other. `-` is standard input.
void walk(const std::string& path, InputVisitor& visitor);

}  // namespace sidf::finder

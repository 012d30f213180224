#pragma once

#include <stdexcept>

#include "base/text.hpp"

namespace sidf {

/// Something the operator gave cannot be used: a flag, a setting, a key or a file. Requests never raise it.
class SetupError : public std::runtime_error {
 public:
  template <typename... Parts>
  explicit SetupError(std::string_view first, const Parts&... rest) : std::runtime_error(concat(first, rest...)) {}
};

/// Runs `step`, and puts `place` in front of the message of any SetupError from it.
template <typename Step>
auto with_context(std::string_view place, const Step& step) {
  try {
    return step();
  } catch (const SetupError& error) {
    throw SetupError(place, ": ", error.what());
  }
}

}  // namespace sidf

#pragma once

#include <stdexcept>

#include "base/text.hpp"

namespace sidf {

/// Something that the operator gave cannot be used: a flag, a setting, a key or a file. A bad request never throws
/// this; it gets a Fault.
class SetupError : public std::runtime_error {
 public:
  template <typename... Parts>
  explicit SetupError(std::string_view first, const Parts&... rest) : std::runtime_error(concat(first, rest...)) {}
};

/// An HSM is absent, busy or failing, so the same settings may work later.
class HsmUnavailable : public SetupError {
 public:
  using SetupError::SetupError;
};

/// Runs `step`, and puts `place` in front of the message of any SetupError from it.
template <typename Step>
auto with_context(std::string_view place, const Step& step) {
  try {
    return step();
  } catch (const HsmUnavailable& error) {
    throw HsmUnavailable(place, ": ", error.what());
  } catch (const SetupError& error) {
    throw SetupError(place, ": ", error.what());
  }
}

}  // namespace sidf

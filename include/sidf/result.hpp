#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <variant>

#define SIDF_EXPORT __attribute__((visibility("default")))

namespace sidf {

/// Why a call failed. Later releases may add values at the end.
enum class Cause : std::uint8_t {
  invalid_identity,       ///< The text is no SUCI or SUPI.
  unknown_home_network,   ///< The home network or routing indicator is not served.
  unsupported_scheme,     ///< The protection scheme is reserved, or no key uses it.
  unknown_key,            ///< No key has this id and scheme.
  invalid_scheme_output,  ///< The key does not open the scheme output.
  unavailable,            ///< The key or a library is out of service; try again.
  invalid_key,            ///< A key or a list of keys cannot be used.
};

struct Error {
  Cause cause;
  /// For people; it never holds a key or an identity. With `invalid_scheme_output` it names the step
  /// that failed, so do not pass it on to whoever sent the SUCI.
  std::string detail;
};

/// A value or an Error. Asking for the one it does not hold throws std::bad_variant_access.
template <typename T>
class [[nodiscard]] Result {
 public:
  Result(T value) : state_(std::move(value)) {}
  Result(Error error) : state_(std::move(error)) {}

  explicit operator bool() const { return state_.index() == 0; }
  const T& operator*() const { return std::get<T>(state_); }
  T& operator*() { return std::get<T>(state_); }
  const T* operator->() const { return &**this; }
  const Error& error() const { return std::get<Error>(state_); }

 private:
  std::variant<T, Error> state_;
};

}  // namespace sidf

#pragma once

#include <optional>
#include <sidf/result.hpp>
#include <string>
#include <string_view>

namespace sidf {

/// Why a SUCI was refused. Unlike in an Error, the reason is a string literal. So a refusal allocates nothing, and its
/// message can never repeat the SUCI.
struct Fault {
  Cause cause;
  std::string_view reason;

  Error to_error() const { return {cause, std::string(reason)}; }
  bool operator==(const Fault&) const = default;
};

using MaybeFault = std::optional<Fault>;

constexpr Fault invalid(std::string_view reason) { return {Cause::invalid_identity, reason}; }

}  // namespace sidf

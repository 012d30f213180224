#pragma once

#include <optional>
#include <sidf/result.hpp>
#include <string>
#include <string_view>

namespace sidf {

/// An Error whose reason is a literal: refusing a SUCI allocates nothing, and cannot repeat the SUCI.
struct Fault {
  Cause cause;
  std::string_view reason;

  Error to_error() const { return {cause, std::string(reason)}; }
  bool operator==(const Fault&) const = default;
};

using MaybeFault = std::optional<Fault>;

constexpr Fault invalid(std::string_view reason) { return {Cause::invalid_identity, reason}; }

}  // namespace sidf

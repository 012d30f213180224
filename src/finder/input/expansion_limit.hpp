#pragma once

#include <atomic>
#include <cstdint>

#include "finder/input/input.hpp"

namespace sidf::finder {

/// Ends the reading of the whole outer file, however deep inside it the limit was passed.
class ExpandsTooFar : public InputError {
 public:
  ExpandsTooFar();
};

/// Keeps a small file from keeping us busy for hours. One outer file may unpack to 256 MiB plus 500 times its own size.
/// Logs shrink to a tenth or a hundredth, whereas a file that was made to explode shrinks to a thousandth or less.
///
/// Decompressed data and members are added up apart, since each octet of a .tar.gz is first the one and then the
/// other. Any thread may call the functions, and they throw ExpandsTooFar.
class ExpansionLimit {
 public:
  static constexpr std::uint64_t base_mib = 256;
  static constexpr std::uint64_t ratio = 500;

  explicit ExpansionLimit(const OuterFile& outer) : outer_(outer) {}

  /// The limit holds from this call on. Before it, octets are only counted.
  void enforce() { enforced_ = true; }

  void count_decompressed(std::uint64_t octets) { check(decompressed_ += octets); }
  void count_member_data(std::uint64_t octets) { check(in_members_ += octets); }

  /// Refuses a member at once if its size will pass the limit. Through a pipe that cannot be foreseen.
  void begin_member(std::uint64_t size);

 private:
  void check(std::uint64_t total) const;

  const OuterFile& outer_;
  std::atomic<bool> enforced_{false};
  std::atomic<std::uint64_t> decompressed_{0};
  std::atomic<std::uint64_t> in_members_{0};
};

}  // namespace sidf::finder

#include "finder/input/expansion_limit.hpp"

namespace sidf::finder {

ExpandsTooFar::ExpandsTooFar()
    : InputError("unpacks to more than ", ExpansionLimit::base_mib, " MiB plus ", ExpansionLimit::ratio,
                 " times its size, so the rest was not read; if you trust it, unpack it and scan the folder") {}

void ExpansionLimit::begin_member(std::uint64_t size) {
  // Even an empty member takes time, so this also limits their number.
  constexpr std::uint64_t cost_of_a_member = std::uint64_t{16} * 1024;
  count_member_data(cost_of_a_member);
  if (!outer_.is_pipe()) check(in_members_ + size);
}

void ExpansionLimit::check(std::uint64_t total) const {
  if (enforced_ && total > (base_mib << 20) + ratio * outer_.size()) throw ExpandsTooFar();
}

}  // namespace sidf::finder

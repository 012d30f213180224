#pragma once

#include <cstddef>
#include <string>
#include <vector>

// What the service asks of the operating system.
namespace sidf::server {

/// Keeps this process's memory out of core dumps and away from debuggers of the same user, and gives keys a
/// locked heap. Call it before any key is read. Gives a warning for each step that the system refused.
std::vector<std::string> protect_secrets();

/// Makes freed memory go back to the system, so that a burst leaves no lasting growth.
void tune_allocator(std::size_t threads);

/// Raises the limit on open files as far as allowed, and gives it.
std::size_t raise_descriptor_limit();

}  // namespace sidf::server

#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "base/log.hpp"

// Settings and conditions that concern the whole process.
namespace sidf::server {

/// Keeps this process's memory out of core dumps and away from debuggers of the same user, and gives keys a
/// locked heap. Call it before any key is read. Gives a warning for each step that the system refused.
std::vector<std::string> protect_secrets();

struct CryptoNotice {
  log::Level level;
  std::string text;
};

/// The library cannot log, so the program asks it for two events that an operator must hear of: crypto_mb was caught
/// miscalculating, and the locked heap is full. Each is returned once in the life of the process.
std::vector<CryptoNotice> take_crypto_notices();

/// Makes freed memory go back to the system, so that a burst leaves no lasting growth.
void tune_allocator(std::size_t threads);

/// Raises the limit on open files as far as the system allows, and returns the new limit.
std::size_t raise_descriptor_limit();

}  // namespace sidf::server

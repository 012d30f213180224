#pragma once

#include <nghttp2/nghttp2.h>

#include "server/net/memory_budget.hpp"

namespace sidf::server {

/// An allocator for nghttp2 that charges `account`. Queued frames and header tables then count against a connection's
/// memory, as its bodies do.
nghttp2_mem accounting_allocator(MemoryAccount& account);

}  // namespace sidf::server

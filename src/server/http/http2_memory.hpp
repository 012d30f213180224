#pragma once

#include <nghttp2/nghttp2.h>

#include "server/net/memory_budget.hpp"

namespace sidf::server {

/// An allocator for nghttp2 that charges `account`, so that frames and headers count against a connection as
/// its bodies do.
nghttp2_mem accounting_allocator(MemoryAccount& account);

}  // namespace sidf::server

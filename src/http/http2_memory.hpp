#pragma once

#include <nghttp2/nghttp2.h>

#include "net/memory_budget.hpp"

namespace sidf {

/// An allocator for nghttp2 that charges `account`, so that frames and headers count against a connection as
/// its bodies do. Small blocks are recycled within the thread, which keeps malloc off a request's path.
nghttp2_mem accounting_allocator(MemoryAccount& account);

/// Gives this thread's recycled blocks, and the heap's free pages, back to the system.
void release_idle_memory();

}  // namespace sidf

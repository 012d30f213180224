#pragma once

#include "finder/candidates/octet_run.hpp"

// What octets hold: messages, an identity with or without its length, or text.
namespace sidf::finder {

void read_contents(const OctetRun& run, Reading& reading);

/// For octets that were never text, so that each is in its place. The candidates' places count octets.
void read_packet(ByteView octets, Reading& reading);

}  // namespace sidf::finder

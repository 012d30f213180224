#pragma once

#include <filesystem>
#include <span>

#include "suci/keys/key_set.hpp"

namespace sidf::cli {

/// Compares the settings of a UE or a card with `keys`, which are the keys that the core really uses. It prints whether
/// the core opens that UE's SUCIs, and for each wrong field what to write there. It never prints the UE's key, which
/// may be a private one. `unusable` holds the public keys of those entries in the core's file that the core cannot
/// load: a UE that holds one of them needs no change.
///
/// Returns false for a mismatch. Throws SetupError if the file cannot be read.
bool check_ue(const std::filesystem::path& file, const KeySet& keys, std::span<const Bytes> unusable = {});

}  // namespace sidf::cli

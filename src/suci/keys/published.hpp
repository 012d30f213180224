#pragma once

#include <sidf/sidf.hpp>
#include <span>
#include <string_view>

#include "base/bytes.hpp"

// Test keys whose private half is in a specification or a public repository. Anyone can unmask a SIM that holds one.
namespace sidf {

/// Whether this is the public half of a published key.
bool is_published_key(ByteView public_key);

/// Whether the service refuses to start with this key unless `allow_test_keys` is set. The other published keys only
/// get a warning, because configurations that worked with an earlier release may hold them.
bool is_guarded_key(ByteView public_key);

struct PublishedKey {
  Scheme scheme;
  /// In hex.
  std::string_view private_key;
  /// Where it was published, for a message.
  std::string_view source;
};

/// The published keys of Profiles A and B, which are those that a SIM can hold.
std::span<const PublishedKey> published_private_keys();

}  // namespace sidf

#include "suci/keys/published.hpp"

#include <algorithm>
#include <array>

#include "base/hex.hpp"

namespace sidf {
namespace {

/// The last 32 octets of each public key: all of an X25519 key, the x of a P-256 point, the seed of an ML-KEM matrix.
constexpr std::array<std::string_view, 10> guarded_key_endings = {
    // TS 33.501 annex C.4, which free5GC, UERANSIM and test SIM cards use too.
    "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650",
    "72da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd1",
    // The six keys in Open5GS's hnet folder.
    "e421686f6fb2d70e3fa28d940494095686c3179fef53514667a6ed106b8a7d3d",
    "ff51eaebdec695c5edbda70904f76956f413c1bd7f22159e9a7db5d3fac49304",
    "3daa9ed698c92383ef1d1ecffb4e5b60cce2ee5240c16722e1e689fbc21c4352",
    "adefcd1317d1ce8562ec25b91b4800120e1236d6e2661ea4235a84e3c85da244",
    "7577d300663ed226d0a0ef5b7e693bf8cfe5fff0623333ba94d21410c4a3d64d",
    "354d626c77bba16bb89ba33c3f45e803bf1934ab5d22c260554d270a4fdce6c0",
    // This project's ML-KEM vectors.
    "ba2dcd8d2e6e7fd581537841616e6ce087dfc954ce519cc3efff7965eebdebe7",
    "6d541e18ff2c01a7790eb8bfda5f4cddb7b9bc0057cada7d6b8c35f7da236879"};

/// The two that docker_open5gs ships.
constexpr std::array<std::string_view, 2> other_published_endings = {
    "28ea6090c84ba15d44cb19123a5d1a28c1aa560af6cad33f12afa660b821fa13",
    "d7eb7f7c043c6a2e7d217750d8c93371bf32178c6c0348620e76202daf1bdc35"};

bool has_ending(ByteView public_key, std::span<const std::string_view> endings) {
  return public_key.size() >= 32 && std::count(endings.begin(), endings.end(), to_hex(public_key.last(32))) != 0;
}

}  // namespace

bool is_published_key(ByteView public_key) {
  return is_guarded_key(public_key) || has_ending(public_key, other_published_endings);
}

bool is_guarded_key(ByteView public_key) { return has_ending(public_key, guarded_key_endings); }

}  // namespace sidf

#include "suci/keys/published.hpp"

#include <algorithm>
#include <array>

#include "base/hex.hpp"

namespace sidf {
namespace {

constexpr std::string_view from_annex = "TS 33.501 annex C.4";
constexpr std::string_view from_open5gs = "Open5GS's hnet folder";
constexpr std::string_view from_docker_open5gs = "docker_open5gs";

constexpr std::array<PublishedKey, 10> private_halves = {{
    {Scheme::profile_a, "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d", from_annex},
    {Scheme::profile_b, "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda", from_annex},
    {Scheme::profile_a, "10c9c67e861a5625a1db8f684123896d9b3506199d3df1968e07b6c8448bb147", from_open5gs},
    {Scheme::profile_b, "74a9f918471f56f3befda5c51d738a3f94f5a52d4bc9db9799f5225fbccdde41", from_open5gs},
    {Scheme::profile_a, "500ad968c242307c4d4ec2397c1d20a5612868cf6be489bb239539b8df5bd84c", from_open5gs},
    {Scheme::profile_b, "0199bec38053460c1e104adf785190630f900dd779fab96f984f403eaa9dfe60", from_open5gs},
    {Scheme::profile_a, "787caec605f28b5b9f26fc6dcae10f50005790bd881b634e560963793993476d", from_open5gs},
    {Scheme::profile_b, "6dd52925e1ff758ad07cc290dd4381e52317b4d22e0014c8c9ff5861ecc6b677", from_open5gs},
    {Scheme::profile_a, "e8dd07a20905557e2c029a724b42efa93a50424d306e0b68a334b0c2e9bc8863", from_docker_open5gs},
    {Scheme::profile_b, "07e0deb2db60cb60a0a85769563069ab521d06024c2c0669972bd5bcddc2eadb", from_docker_open5gs},
}};

/// A public key is known by its last 32 octets: all of an X25519 key, the x of a P-256 point, the seed of an ML-KEM
/// matrix. They are listed, and not derived from the private halves, because FIPS mode may lack the algorithm.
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

std::span<const PublishedKey> published_private_keys() { return private_halves; }

}  // namespace sidf

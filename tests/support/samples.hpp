#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <string>
#include <vector>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "suci/keys/key_set.hpp"

#define EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, std::string(part), std::string(text))
#define EXPECT_LACKS(text, part) EXPECT_PRED_FORMAT2(::testing::IsNotSubstring, std::string(part), std::string(text))

namespace sidf::test {

// TS 33.501 annex C.4.
inline constexpr const char* private_a = "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d";
inline constexpr const char* public_a = "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650";
inline constexpr const char* private_b = "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda";
inline constexpr const char* public_b = "0272da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd1";
inline constexpr const char* suci_a =
    "suci-0-274-012-0-1-1-b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9e730ef3fa87";
inline constexpr const char* suci_b =
    "suci-0-274-012-0-2-2-039aab8376597021e855679a9778ea0b67396e68c66df32c0f41e9acca2da9b9d146a33fc2716ac7dae96aa30a4d";
inline constexpr const char* vector_supi = "imsi-274012001002086";
inline constexpr const char* null_suci = "suci-0-001-01-0-0-0-0123456789";

/// A SUCI with its SUPI, or with the status and cause of its refusal.
struct Case {
  std::string name;
  std::string suci;
  std::string supi;
  int status = 200;
  std::string cause;
};

/// All rows of the vector files.
const std::vector<Case>& vector_cases();

/// Their keys: A as 1 and 30, B as 2 and 27, mlkem768 as 4, the hybrid as 5.
std::string vector_keys_yaml();
std::shared_ptr<const KeySet> vector_keys(Backend backend = fastest_backend(), std::vector<ServedNetwork> served = {});
PublicKey public_key_of(const Key& key);

/// Distinct SUCIs under the keys with these ids, in turn. Every `damage_every`-th has a changed tag.
std::vector<Case> distinct_cases(std::size_t count, const std::vector<std::uint8_t>& key_ids,
                                 std::size_t damage_every = 0);

/// The member at a JSON pointer: a string as it is, anything else as JSON, and empty if it is absent.
std::string json_at(const std::string& text, const std::string& pointer);

std::string batch_body(const std::vector<Case>& cases);
std::vector<std::string> lines_of(std::string_view text);
std::size_t count_of(std::string_view text, std::string_view part);
std::string utf16(std::string_view ascii, bool big_endian);

}  // namespace sidf::test

#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/sbi/problem.hpp"

namespace sidf::server {

constexpr std::size_t max_batch_sucis = 1000;
constexpr std::size_t max_json_depth = 32;

// These leave the SUCIs in `sucis`, as views into `body`, which they may rewrite.

/// Reads `{"suci": "..."}`.
std::optional<Problem> read_suci_body(std::string& body, std::vector<std::string_view>& sucis);

/// Reads `{"sucis": [...]}`. An element that is no string becomes a view without data.
std::optional<Problem> read_batch_body(std::string& body, std::vector<std::string_view>& sucis);

/// `value` is empty unless it is a string.
using MemberVisitor = std::function<void(std::string_view name, std::string_view value)>;

/// Shows each top-level member in turn. False unless `text` is a JSON object to its end, and not nested too deep.
bool visit_members(std::string_view text, const MemberVisitor& visitor);

}  // namespace sidf::server

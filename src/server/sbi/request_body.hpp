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

// The next two read a request's JSON body, and return the problem if it has one. Otherwise `sucis` has the SUCIs, as
// views into `body`. They may rewrite `body` to undo its escapes.

/// Reads `{"suci": "..."}`.
std::optional<Problem> read_suci_body(std::string& body, std::vector<std::string_view>& sucis);

/// Reads `{"sucis": [...]}`. An element that is not a string becomes a view whose data() is null.
std::optional<Problem> read_batch_body(std::string& body, std::vector<std::string_view>& sucis);

/// Gets a member's name, and its value if that is a string. For any other value it gets an empty text.
using MemberVisitor = std::function<void(std::string_view name, std::string_view value)>;

/// Calls `visitor` for each top-level member in turn. Returns false if `text` is not exactly one JSON object, or is
/// nested deeper than max_json_depth.
bool visit_members(std::string_view text, const MemberVisitor& visitor);

}  // namespace sidf::server

#include "cli/scan_summary.hpp"

#include <algorithm>
#include <tuple>
#include <vector>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "report/descriptions.hpp"
#include "report/problem.hpp"
#include "suci/identity/fields.hpp"
#include "suci/identity/networks.hpp"

namespace sidf::cli {
namespace {

/// A UE can send any realm, so memory would grow with the input. Past this many groups, new ones share a network.
constexpr std::size_t most_groups = 1000;
constexpr std::string_view other_networks = "(others)";

/// Pads each column but the last to its widest cell.
std::string aligned_columns(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string out;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i) out.append(row[i]).append(widths[i] + 2 - row[i].size(), ' ');
    out.append(row.back()) += '\n';
  }
  return out;
}

}  // namespace

bool ScanSummary::Group::operator<(const Group& other) const {
  return std::tie(network, scheme, key_id) < std::tie(other.network, other.scheme, other.key_id);
}

void ScanSummary::count(const Deconcealment& item) {
  if (!item.parsed) {
    ++malformed_;
    return;
  }
  ++sucis_;
  if (item.suci.scheme == null_scheme) ++in_clear_;
  Group group = {network_name(item.suci.home_network), item.suci.scheme, item.suci.key_id};
  if (groups_.size() >= most_groups && !groups_.contains(group)) group.network = other_networks;
  Counts& counts = groups_[group];
  ++counts.sucis;
  ++counts.results[item.fault ? report::problem_for(*item.fault).cause : "opened"];
}

std::string ScanSummary::table() const {
  std::vector<std::vector<std::string>> rows = {{"network", "scheme", "key id", "SUCIs"}};
  if (with_results_) rows.back().emplace_back("results");
  for (const auto& [group, counts] : groups_) {
    rows.push_back({printable(group.network), report::scheme_name(group.scheme, &keys_), concat(group.key_id),
                    concat(counts.sucis)});
    std::vector<std::string> results;
    results.reserve(counts.results.size());
    for (const auto& [result, count] : counts.results) results.push_back(concat(count, " ", result));
    if (with_results_) rows.back().push_back(join(results, ", "));
  }
  return aligned_columns(rows);
}

std::string ScanSummary::text() const {
  std::string out;
  if (sucis_ > 0) {
    out = concat(table(), "\nThe identity travels in the clear in ", in_clear_, " of ", sucis_,
                 sucis_ == 1 ? " SUCI.\n" : " SUCIs.\n");
  }
  if (malformed_ > 0) {
    out += concat(malformed_, malformed_ == 1 ? " malformed SUCI is" : " malformed SUCIs are",
                  " not counted; scan without --summary to see why.\n");
  }
  return out;
}

std::string ScanSummary::json() const {
  std::vector<std::string> groups;
  for (const auto& [group, counts] : groups_) {
    std::string members = R"("network":)";
    append_json_string(members, group.network);
    members += concat(R"(,"scheme":")", report::scheme_name(group.scheme, &keys_), R"(","schemeId":)", group.scheme,
                      R"(,"keyId":)", group.key_id, R"(,"sucis":)", counts.sucis);
    std::vector<std::string> results;
    results.reserve(counts.results.size());
    for (const auto& [result, count] : counts.results) results.push_back(concat("\"", result, "\":", count));
    if (with_results_) members += concat(R"(,"results":{)", join(results, ","), "}");
    groups.push_back(concat("{", members, "}"));
  }
  return concat(R"({"sucis":)", sucis_, R"(,"inClear":)", in_clear_, R"(,"malformed":)", malformed_, R"(,"groups":[)",
                join(groups, ","), "]}\n");
}

}  // namespace sidf::cli

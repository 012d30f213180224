#pragma once

#include <set>

#include "finder/log_scanner.hpp"
#include "finder/paste.hpp"
#include "finder/search.hpp"
#include "suci/core/deconcealment.hpp"
#include "support/samples.hpp"

// Runs a text through the finder as `deconceal` does, and as `scan` does.
namespace sidf::test {

/// The SUPI, or the reason for none.
inline std::string supi_or_reason(std::string_view suci, const MaybeFault& doubt) {
  static const auto keys = vector_keys();
  if (doubt) return std::string(doubt->reason);
  Deconcealment item;
  deconceal_all(*keys, {&suci, 1}, {&item, 1});
  return item.fault ? std::string(item.fault->reason) : item.supi;
}

inline bool is_supi(std::string_view outcome) { return outcome.find(' ') == std::string_view::npos; }

inline std::string outcome_of_paste(std::string_view text) {
  const finder::Paste paste = finder::read_paste(text, {});
  return supi_or_reason(paste.suci, paste.fault);
}

inline std::vector<finder::Finding> findings_of_scan(std::string_view text) {
  finder::LogScanner scanner({});
  std::vector<finder::Finding> findings;
  scanner.feed(as_bytes(text), findings);
  scanner.feed({}, findings);
  return findings;
}

/// The different SUPIs that a scan opens, with commas between them.
inline std::string supis_of_scan(std::string_view text) {
  std::set<std::string> supis;
  for (const auto& [line, sighting] : findings_of_scan(text)) {
    EXPECT_NE(sighting.doubt, finder::reader_failed) << printable(text);
    if (sighting.kind != finder::Sighting::Kind::suci) continue;
    if (std::string outcome = supi_or_reason(sighting.suci, sighting.doubt); is_supi(outcome)) supis.insert(outcome);
  }
  return join({supis.begin(), supis.end()}, ",");
}

/// The outcome as a paste. It also checks that a scan opens the same SUPI, or none if the paste is refused.
/// Only a paste is limited to one SUCI and to 64 KiB.
inline std::string agreed_outcome(std::string_view text) {
  std::string outcome = outcome_of_paste(text);
  EXPECT_LACKS(outcome, finder::reader_failed.reason);
  if (outcome == finder::several_sucis.reason || text.size() > finder::max_paste) return outcome;
  EXPECT_EQ(supis_of_scan(text), is_supi(outcome) ? outcome : "") << "scan disagrees on\n" << text.substr(0, 2000);
  return outcome;
}

}  // namespace sidf::test

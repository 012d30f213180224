#include "finder/search.hpp"

#include <algorithm>

#include "finder/candidates/octets.hpp"
#include "finder/candidates/rows.hpp"
#include "finder/lines/lines.hpp"
#include "finder/verdict/verdict.hpp"

namespace sidf::finder {
namespace {

template <typename Items, typename Begin>
void sort_by_place(Items& items, const Begin& begin_of) {
  const auto is_earlier = [&](const auto& left, const auto& right) { return begin_of(left) < begin_of(right); };
  if (!std::is_sorted(items.begin(), items.end(), is_earlier)) std::stable_sort(items.begin(), items.end(), is_earlier);
}

/// Leaves out what starts within another candidate: the hex in a NAI, or the pieces in a dump's column of text.
std::vector<Sighting> judge_all(Reading& reading) {
  sort_by_place(reading.candidates, [](const Candidate& candidate) { return candidate.sighting.begin; });
  std::vector<Sighting> sightings;
  sightings.reserve(reading.candidates.size());
  std::size_t taken = 0;
  for (Candidate& candidate : reading.candidates) {
    if (candidate.sighting.begin < taken) continue;
    if (candidate.sighting.standing != Standing::other) taken = candidate.sighting.end;
    sightings.push_back(judge(std::move(candidate), reading.served));
  }
  return sightings;
}

}  // namespace

std::vector<Sighting> search(std::string_view text, Given given, ServedNetworks served) {
  const Lines lines(text);

  Reading reading{lines.text(), served, given == Given::as_a_suci};
  read_written(reading);
  std::vector<TextRange> written;
  written.reserve(reading.candidates.size());
  for (const auto& [sighting, evidence] : reading.candidates) written.push_back({sighting.begin, sighting.end});
  read_field_trees(reading);
  for (const Notation* notation : {&hex_notation, &array_notation, &escaped_notation, &base64_notation})
    read_runs(reading.text, *notation, written, [&](const OctetRun& run) { read_contents(run, reading); });

  std::vector<Sighting> sightings = judge_all(reading);
  for (Sighting& sighting : sightings) {
    sighting.begin = lines.source_begin(sighting.begin);
    sighting.end = std::max(lines.source_end(sighting.end), sighting.begin + 1);
  }
  sort_by_place(sightings, [](const Sighting& sighting) { return sighting.begin; });
  return sightings;
}

std::vector<Sighting> search_packet(ByteView octets, ServedNetworks served) {
  Reading reading{.served = served};
  read_packet(octets, reading);
  return judge_all(reading);
}

}  // namespace sidf::finder

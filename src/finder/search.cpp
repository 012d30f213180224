#include "finder/search.hpp"

#include <algorithm>
#include <tuple>

#include "finder/readers/readers.hpp"

namespace sidf::finder {
namespace {

/// Sorts the sightings, and leaves out those that start within another, such as the hex in a NAI or the pieces in a
/// dump's column of text. Of two that start together, it keeps the one that can be opened. The report that a
/// reader has failed is always kept, and hides no other sighting.
void keep_outermost(std::vector<Sighting>& sightings) {
  const auto rank = [](const Sighting& one) { return std::tuple(one.begin, one.doubt.has_value(), one.kind); };
  const auto is_earlier = [&](const Sighting& left, const Sighting& right) { return rank(left) < rank(right); };
  if (!std::is_sorted(sightings.begin(), sightings.end(), is_earlier))
    std::stable_sort(sightings.begin(), sightings.end(), is_earlier);
  std::vector<Sighting> kept;
  std::size_t taken = 0;
  for (Sighting& sighting : sightings) {
    const bool is_failure = sighting.doubt == reader_failed;
    if (sighting.begin < taken && !is_failure) continue;
    if (sighting.kind != Sighting::Kind::other && !is_failure) taken = sighting.end;
    kept.push_back(std::move(sighting));
  }
  sightings = std::move(kept);
}

}  // namespace

std::vector<Sighting> guarded(const std::function<std::vector<Sighting>()>& reader) {
  try {
    return reader();
  } catch (const std::exception&) {
    return {{0, 1, {}, "something near this place", reader_failed, Sighting::Kind::unread}};
  }
}

std::vector<Sighting> search(std::string_view text, Given given, ServedNetworks served) {
  return guarded([&] {
    std::vector<Sighting> sightings;
    const auto run = [&](const PlainText& plain, const auto& reader) {
      for (Sighting& sighting : guarded([&] {
             Search one{served, given == Given::as_a_suci};
             reader(one);
             return std::move(one.sightings);
           })) {
        const Span place = plain.source_of({sighting.begin, sighting.end});
        sighting.begin = place.begin;
        sighting.end = std::max(place.end, place.begin + 1);
        sightings.push_back(std::move(sighting));
      }
    };
    const PlainText plain(text);
    const PlainText words = plain.unescaped();
    run(words, [&](Search& one) {
      for (Candidate& candidate : read_written(words, served)) one.judge(std::move(candidate));
    });
    run(words, [&](Search& one) { read_field_lists(words.text(), one); });
    for (const Notation* notation : all_notations) {
      run(plain, [&](Search& one) { read_octets(plain.text(), *notation, one); });
    }
    keep_outermost(sightings);
    return sightings;
  });
}

std::vector<Sighting> search_packet(ByteView octets, ServedNetworks served) {
  return guarded([&] {
    Search one{served};
    read_packet(octets, one);
    return std::move(one.sightings);
  });
}

}  // namespace sidf::finder

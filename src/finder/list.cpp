#include "finder/list.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "finder/paste.hpp"
#include "finder/search.hpp"
#include "finder/verdict.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

bool holds_suci(std::string_view line, ServedNetworks served) {
  Suci suci;
  return !read_found_suci(read_paste(line, served).suci, served, suci) &&
         (suci.scheme == null_scheme || is_plausible(suci));
}

}  // namespace

bool is_one_paste(std::string_view text, bool list_expected, ServedNetworks served) {
  std::size_t lines = 0;
  std::size_t holding = 0;
  bool any_bare = false;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = trim(consume_until(rest, '\n'));
    if (line.empty()) continue;
    ++lines;
    if (holds_suci(line, served)) ++holding;
    Suci suci;
    any_bare = any_bare || !read_found_suci(line, served, suci);
  }
  if (lines == 0) return !list_expected;
  if (holding == lines || lines == 1) return false;
  const std::vector<Sighting> sightings = search(text, Given::as_a_suci, served);
  const bool spans_lines = std::any_of(sightings.begin(), sightings.end(), [&](const Sighting& sighting) {
    return sighting.kind <= Sighting::Kind::unread &&
           text.substr(sighting.begin, sighting.end - sighting.begin).find('\n') != std::string_view::npos;
  });
  // With several SUCIs it is a list, unless they all span lines. Then the paste's fault says what to do.
  if (read_paste(text, served).fault == several_sucis) return spans_lines && holding == 0;
  return spans_lines || (!list_expected && !any_bare);
}

MaybeFault doubt_in_list(std::string_view before, std::string_view line, std::string_view after,
                         ServedNetworks served) {
  // A line with a SUCI of its own is no part of another.
  if (holds_suci(before, served)) before = "";
  if (holds_suci(after.substr(0, after.find('\n')), served)) after = "";
  if (before.empty() && after.empty()) return {};
  const std::size_t begin = before.size() + 1;
  const std::size_t end = begin + line.size();
  for (const Sighting& sighting : search(concat(before, "\n", line, "\n", after), Given::as_a_suci, served)) {
    if (sighting.end <= begin || sighting.begin >= end || sighting.kind > Sighting::Kind::unread) continue;
    if (sighting.doubt || sighting.begin < begin || sighting.end > end) return not_known_whole;
  }
  return {};
}

}  // namespace sidf::finder

#include "finder/candidates/octet_run.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "finder/candidates/nas_message.hpp"
#include "finder/lines/lines.hpp"
#include "finder/lines/margin.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

bool could_be_digits(ByteView octets) {
  std::string digits;
  return append_bcd_digits(octets, digits);
}

/// Whether `after`, which follows the last item of a list, closes it.
bool closes_list(std::string_view after, std::string_view margin) {
  after = after.substr(0, longest_margin);
  if (const std::size_t comment = after.find("*/"); trim(after).starts_with("/*") && comment != std::string_view::npos)
    after.remove_prefix(comment + 2);
  if (starts_with_any(after, "\"'`;")) return after.size() == 1 || !is_alphanumeric(after[1]);
  after.remove_prefix(std::min(after.find_first_not_of(", \f"), after.size()));
  if (consume_prefix(after, "\n")) {
    after = rest_of_line(after, 0, longest_margin);
    after = trim(after.substr(shared_margin(margin, after).size));
  }
  return starts_with_any(after, "]})") && (after.size() == 1 || !is_alphanumeric(after[1]));
}

}  // namespace

bool OctetRun::starts_another(std::size_t at) const {
  return starts_suci_octets(from(at)) || starts_identity_message(from(at));
}

std::size_t OctetRun::end_of(std::size_t part) const {
  return part + 1 < parts.size() ? parts[part + 1].first_octet : octets.size();
}

std::size_t OctetRun::part_of(std::size_t octet) const {
  const auto is_before = [](std::size_t wanted, const Part& part) { return wanted < part.first_octet; };
  const auto next = std::upper_bound(parts.begin(), parts.end(), octet, is_before);
  return static_cast<std::size_t>(next - parts.begin()) - 1;
}

bool OctetRun::goes_on(std::size_t part) const {
  if (part + 1 == parts.size() || parts[part + 1].seam == Seam::loose) return false;
  return parts[part + 1].seam == Seam::none || !starts_another(end_of(part));
}

std::size_t OctetRun::last_of_shape(std::size_t part) const {
  const std::size_t limit = parts[part].first_octet + max_suci_text / 2;
  while (goes_on(part) && end_of(part) < limit) ++part;
  return part;
}

Seam OctetRun::seam_within(std::size_t begin, std::size_t identity, std::size_t end) const {
  const auto starts_field = [&](std::size_t at) {
    const std::size_t place = at - std::min(at, identity);
    return place <= 1 || (octets[identity] == 1 && (place == 4 || (place >= 6 && place <= imsi_header_size)));
  };
  Seam worst = Seam::none;
  for (std::size_t part = part_of(begin) + 1; part < parts.size() && parts[part].first_octet < end; ++part) {
    const Part& next = parts[part];
    // On one line, people set fields apart, and a paste turns line ends into blanks.
    const Seam on_line = starts_field(next.first_octet) ? Seam::regular : Seam::irregular;
    worst = std::max(worst, next.starts_line ? next.seam : std::min(next.seam, on_line));
  }
  return worst;
}

Rest OctetRun::rest_after(std::size_t end, bool of_imsi) const {
  const std::size_t part = part_of(end - 1);
  const ByteView rest = from(end).first(end_of(last_of_shape(part)) - end);
  const bool split_number = notation == &array_notation && parts[part].glued && end == end_of(part);
  if (split_number) return Rest::more_of_the_same;
  if (is_well_formed_rest(rest) || is_well_formed_rest(from(end))) return Rest::well_formed;
  // No digit follows the filler of an MSIN.
  const bool open = !of_imsi || octets[end - 1] < 0xf0;
  if (parts[part].glued && open && !starts_identity_message(rest)) return Rest::more_of_the_same;
  if (rest.empty() || starts_identity_message(rest)) {
    const bool more = end < octets.size() && part + 1 < parts.size() && !starts_another(end) &&
                      (!parts[part + 1].starts_line || could_be_digits(from(end).first(1)));
    return rest.empty() && more && open ? Rest::unknown : Rest::nothing;
  }
  const bool same = of_imsi ? could_be_digits(rest.first(1)) : is_alphanumeric(static_cast<char>(rest[0]));
  return same && open ? Rest::more_of_the_same : Rest::unknown;
}

Edge OctetRun::edge_after(const Reading& reading, std::size_t first, std::size_t last, Word::Tail tail,
                          std::size_t room) const {
  const Part& part = parts[last];
  const bool ends_run = last + 1 == parts.size();
  if (part.glued || (ends_run && ending == Ending::broken)) return Edge::none;
  const std::string_view after = reading.text.substr(part.end);
  const std::string_view margin = margin_before(reading.text, part.begin);
  if ((ends_run && ending == Ending::complete) || (part.is_list && closes_list(after, margin))) return Edge::closed;
  const Edge edge = edge_of({part.begin, part.end, is_dump ? Word::Tail::digits : tail, room}, reading);
  if (edge == Edge::closed || (!part.is_list && last == first)) return edge;

  // Of several items or rows, what comes next may be one more, damaged.
  const std::string_view trailer = trim(rest_of_line(after, 0, longest_margin));
  if (!trailer.empty() && trailer != "." && !(after[0] == '>' && edge == Edge::alone) && !closes_list(after, margin))
    return is_space(after[0]) && !is_alphanumeric(trailer[0]) ? std::min(edge, Edge::marked) : Edge::none;
  const bool full_row = last != first && part.starts_line &&
                        end_of(last) - part.first_octet == part.first_octet - parts[last - 1].first_octet;
  const bool may_lack_a_row =
      (full_row || notation == &array_notation) && trailer.empty() && has_word(after.substr(0, longest_margin));
  return may_lack_a_row || (!ends_run && !starts_another(end_of(last))) ? std::min(edge, Edge::marked) : edge;
}

}  // namespace sidf::finder

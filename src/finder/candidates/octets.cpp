#include "finder/candidates/octets.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/candidates/edge.hpp"
#include "finder/candidates/nas_message.hpp"
#include "finder/lines/lines.hpp"
#include "finder/lines/margin.hpp"
#include "identity/fields.hpp"

namespace sidf {
namespace {

constexpr Fault broken_dump = invalid("the hex dump has a line that is missing or damaged");
constexpr Fault output_cut_short = invalid("the NAS octets end within the scheme output");
/// An identity may be written field by field, in this many parts at most.
constexpr std::size_t most_fields = 12;

bool could_be_digits(ByteView octets) {
  std::string digits;
  return append_bcd_digits(octets, digits);
}

/// Whether `after`, which follows the last item of a list, closes it.
bool closes_list(std::string_view after) {
  after = after.substr(0, longest_margin);
  if (const std::size_t comment = after.find("*/"); trim(after).starts_with("/*") && comment != std::string_view::npos)
    after.remove_prefix(comment + 2);
  const std::size_t mark = after.find_first_not_of(", \n");
  if (mark == std::string_view::npos || (mark + 1 < after.size() && is_alphanumeric(after[mark + 1]))) return false;
  return is_one_of(static_cast<char32_t>(after[mark]), mark == 0 ? "]})\"'`;" : "]})");
}

class RunContents {
 public:
  RunContents(const OctetRun& run, Reading& reading)
      : run_(run), parts_(run.parts), octets_(run.octets), reading_(reading) {}

  void read() {
    std::size_t part = 0;
    for (std::size_t at = 0; at < octets_.size();) {
      while (part + 1 < parts_.size() && parts_[part + 1].first_octet <= at) ++part;
      // A message and a card's answer show what they are. Anything else counts only where a row starts.
      const bool starts = parts_[part].first_octet == at && parts_[part].seam != Seam::none;
      std::size_t end = 0;
      if (octets_[at] == mobility_management && (starts || starts_identity_message(from(at)))) end = read_message(at);
      if (end == 0 && (starts || octets_[at] == card_answer_tag)) end = read_counted(at);
      if (end == 0 && starts) end = read_bare(at, part);
      found_ = found_ || end != 0;
      at = std::max(end, at + 1);
    }
    if (!found_ && !is_packet() && run_.notation != &base64_notation) read_text();
    if (!found_ && run_.ending == OctetRun::Ending::broken) add_miss(0, notation(), broken_dump, Standing::other);
  }

 private:
  bool is_packet() const { return run_.notation == nullptr; }
  ByteView from(std::size_t at) const { return octets_.subspan(at); }
  std::size_t index_of(ByteView part) const { return static_cast<std::size_t>(part.data() - octets_.data()); }
  bool starts_another(std::size_t at) const {
    return starts_suci_octets(from(at)) || starts_identity_message(from(at));
  }
  std::string_view notation() const { return run_.is_dump ? "a hex dump" : run_.notation->name; }

  std::size_t end_of(std::size_t part) const {
    return part + 1 < parts_.size() ? parts_[part + 1].first_octet : octets_.size();
  }

  std::size_t part_of(std::size_t octet) const {
    const auto is_before = [](std::size_t wanted, const OctetRun::Part& part) { return wanted < part.first_octet; };
    const auto next = std::upper_bound(parts_.begin(), parts_.end(), octet, is_before);
    return static_cast<std::size_t>(next - parts_.begin()) - 1;
  }

  /// Whether the part after this one goes on with the same thing, as far as its shape shows.
  bool goes_on(std::size_t part) const {
    if (part + 1 == parts_.size() || parts_[part + 1].seam == Seam::loose) return false;
    return parts_[part + 1].seam == Seam::none || !starts_another(end_of(part));
  }

  std::size_t last_of_shape(std::size_t part) const {
    const std::size_t limit = parts_[part].first_octet + max_suci_text / 2;
    while (goes_on(part) && end_of(part) < limit) ++part;
    return part;
  }

  /// The worst seam between these octets. Up to `subscriber`, a gap within a line is taken to set the fields apart.
  Seam seam_within(std::size_t begin, std::size_t subscriber, std::size_t end) const {
    Seam worst = Seam::none;
    for (std::size_t part = part_of(begin) + 1; part < parts_.size() && parts_[part].first_octet < end; ++part) {
      const OctetRun::Part& next = parts_[part];
      const bool between_fields = !next.starts_line && next.first_octet <= subscriber;
      worst = std::max(worst, between_fields ? std::min(next.seam, Seam::regular) : next.seam);
    }
    return worst != Seam::loose && part_of(begin) != part_of(end - 1) && interrupts_another(begin) ? Seam::loose
                                                                                                   : worst;
  }

  /// Two writers may take turns, and then the next row is the other's.
  bool interrupts_another(std::size_t at) const {
    if (reading_.candidates.empty() || reading_.candidates.back().sighting.standing != Standing::unread) return false;
    const std::size_t end = reading_.candidates.back().sighting.end;
    if (end > run_.places[at] || run_.places[at] - end > 2 * longest_margin) return false;
    const std::string_view between = reading_.text.substr(end, run_.places[at] - end);
    return std::count(between.begin(), between.end(), '\n') == 1;
  }

  Rest rest_after(std::size_t end, bool of_imsi) const {
    const std::size_t part = part_of(end - 1);
    const ByteView rest = from(end).first(end_of(last_of_shape(part)) - end);
    if (is_packet() || is_well_formed_rest(rest) || is_well_formed_rest(from(end))) return Rest::well_formed;
    // No digit follows the filler of an MSIN.
    const bool open = !of_imsi || octets_[end - 1] < 0xf0;
    if (rest.empty() || starts_identity_message(rest)) {
      if (parts_[part].glued && rest.empty() && open) return Rest::more_of_the_same;
      const bool line_goes_on = part + 1 < parts_.size() && !parts_[part + 1].starts_line && !starts_another(end);
      return rest.empty() && line_goes_on && open ? Rest::unknown : Rest::nothing;
    }
    const bool same = of_imsi ? could_be_digits(rest.first(1)) : is_alphanumeric(static_cast<char>(rest[0]));
    return same && open ? Rest::more_of_the_same : Rest::unknown;
  }

  /// The evidence for an end after the part `last`, of octets that no length counts.
  Edge edge_after(std::size_t first, std::size_t last, Word::Tail tail, std::size_t room) const {
    const OctetRun::Part& part = parts_[last];
    const bool ends_run = last + 1 == parts_.size();
    if (part.glued || (ends_run && run_.ending == OctetRun::Ending::broken)) return Edge::none;
    const std::string_view after = reading_.text.substr(part.end);
    if ((ends_run && run_.ending == OctetRun::Ending::complete) || (part.is_list && closes_list(after)))
      return Edge::closed;
    const Edge edge = edge_of({part.begin, part.end, run_.is_dump ? Word::Tail::digits : tail, room}, reading_);
    if (edge == Edge::closed || (!part.is_list && last == first)) return edge;

    // Of several items or rows, what comes next may be one more, damaged.
    const std::string_view trailer = trim(rest_of_line(after, 0, longest_margin));
    if (!trailer.empty() && trailer != "." && !(trailer[0] == '>' && edge == Edge::alone) && !closes_list(after))
      return is_space(after[0]) && !is_alphanumeric(trailer[0]) ? std::min(edge, Edge::marked) : Edge::none;
    const bool full_row = last != first && part.starts_line &&
                          end_of(last) - part.first_octet == part.first_octet - parts_[last - 1].first_octet;
    const bool may_lack_a_row =
        (full_row || run_.notation == &array_notation) && trailer.empty() && has_word(after.substr(0, longest_margin));
    return may_lack_a_row || (!ends_run && !starts_another(end_of(last))) ? std::min(edge, Edge::marked) : edge;
  }

  /// It takes in the rest of its row, so that a note after it does not stand among the octets.
  void add(std::size_t begin, std::size_t end, Sighting sighting, const Evidence& evidence) {
    constexpr std::size_t longest_rest = 256;
    const std::size_t part = part_of(end - 1);
    const std::string_view rest = as_text(from(end).first(end_of(part) - end));
    const bool to_row_end = rest.size() < longest_rest &&
                            rest.find(static_cast<char>(mobility_management)) == rest.npos &&
                            rest.find("suci") == rest.npos;
    sighting.begin = run_.places[begin];
    sighting.end = std::max(to_row_end ? parts_[part].end : run_.places[end], sighting.begin + 1);
    reading_.candidates.push_back({std::move(sighting), evidence});
  }

  /// For the octets from `begin` to `end`, or to where their shape ends.
  void add_miss(std::size_t begin, std::string_view holder, const Fault& fault, Standing standing,
                std::size_t end = 0) {
    if (standing == Standing::other && !reading_.pasted) return;
    if (end == 0) end = std::min(begin + max_suci_text, end_of(last_of_shape(part_of(begin))));
    for (std::size_t next = begin + 1; next < end; ++next) {
      if (octets_[next] == mobility_management && starts_identity_message(from(next))) end = next;
    }
    // Many in a row are one, however long the run.
    const bool again =
        std::exchange(miss_end_, end) == begin && begin != 0 && reading_.candidates.back().sighting.doubt == fault;
    if (!again) reading_.candidates.push_back({{run_.places[begin], 0, {}, holder, fault, standing}});
    const std::size_t part = part_of(end - 1);
    reading_.candidates.back().sighting.end = end == end_of(part) ? parts_[part].end : run_.places[end];
  }

  // Each of these gives the end of what it has read, or 0.
  std::size_t read_message(std::size_t at) {
    const auto message = read_nas_message(from(at));
    if (!message) return 0;
    if (message->fault && starts_suci_message(from(at))) return add_unread(at, *message);
    if (message->fault) {
      add_miss(at, message->holder, *message->fault, Standing::other);
    } else if (message->identity.empty() || (message->identity[0] & 7U) != 1) {
      Suci other;
      const ByteView identity = message->identity.first(std::min<std::size_t>(message->identity.size(), 16));
      const MaybeFault fault = read_found_suci(to_hex(identity), {}, other);
      if (fault) add_miss(at, message->holder, *fault, is_guti(identity) ? Standing::guti : Standing::other);
    } else {
      return add_counted(at, *message);
    }
    return 0;
  }

  std::size_t read_counted(std::size_t at) {
    const auto wrapped = starts_suci_octets(from(at)) ? std::nullopt : read_counted_identity(from(at));
    if (!wrapped) return 0;
    // A number that stands apart from the identity may be no length at all, unless it fits.
    const std::size_t part = part_of(at);
    const bool stands_apart = !is_packet() && end_of(part) <= at + 3 && !goes_on(part);
    if (wrapped->fault) return stands_apart ? 0 : add_unread(at, *wrapped);
    const std::size_t end = index_of(wrapped->identity) + wrapped->identity.size();
    const bool fits = octets_[at] == card_answer_tag || (end == end_of(part_of(end - 1)) && !goes_on(part_of(end - 1)));
    return starts_suci_octets(wrapped->identity) && (fits || !stands_apart) ? add_counted(at, *wrapped) : 0;
  }

  std::size_t add_unread(std::size_t at, const WrappedIdentity& wrapped, std::size_t end = 0) {
    const bool broken = end == 0 && run_.ending == OctetRun::Ending::broken;
    add_miss(at, wrapped.holder, broken ? broken_dump : wrapped.fault.value_or(message_cut_short), Standing::unread,
             end);
    return miss_end_;
  }

  std::size_t add_counted(std::size_t at, const WrappedIdentity& wrapped) {
    const std::size_t begin = index_of(wrapped.identity);
    const std::size_t end = begin + wrapped.identity.size();
    // One that was cut must not swallow the next.
    for (std::size_t next = begin + 1; next < end && !is_packet(); ++next) {
      if (octets_[next] != mobility_management || !starts_suci_message(from(next))) continue;
      const auto inner = read_nas_message(from(next));
      if (parts_[part_of(next)].first_octet == next || starts_suci_octets(inner.value().identity))
        return add_unread(at, wrapped, next);
    }
    const bool of_imsi = octets_[begin] == 1;
    const Seam seam = seam_within(at, begin + (of_imsi ? imsi_header_size : 1), end);
    add(at, end, {.suci = to_hex(wrapped.identity), .holder = wrapped.holder},
        {.seam = seam, .rest = rest_after(end, of_imsi)});
    return end;
  }

  std::size_t read_bare(std::size_t at, std::size_t first) {
    const bool usual = starts_suci_octets(from(at));
    const bool telling = (octets_[at] & 7U) == 1 || octets_[at] == 0xf2;
    if (!usual && !(telling && reading_.pasted && parts_[first].seam == Seam::loose)) return 0;
    std::size_t last = last_of_shape(first);
    Suci suci;
    std::string hex;
    MaybeFault fault;
    bool too_short = true;
    for (std::size_t count = 0; too_short && count < (usual ? most_fields : 1); ++count) {
      if (count != 0 && (last + 1 == parts_.size() || starts_another(end_of(last)))) break;
      if (count != 0) last = last_of_shape(last + 1);
      hex = to_hex(from(at).first(std::min(end_of(last) - at, max_suci_text / 2)));
      fault = read_found_suci(hex, reading_.served, suci);
      too_short = hex.size() <= 2 * imsi_header_size || (!fault && suci.scheme != null_scheme && !is_plausible(suci));
    }
    const std::size_t end = at + hex.size() / 2;
    const bool as_a_ue_sends = usual && !fault && is_plausible(suci);
    const bool only_digits = !parts_[first].is_list && is_digits(hex, 1, hex.size()) &&
                             (fault || !is_listed(reading_.served, suci.home_network));
    const bool fills_paste = reading_.pasted && 2 * (parts_[last].end - parts_[first].begin) > reading_.text.size();
    if (!as_a_ue_sends && (fault || !fills_paste || run_.notation == &base64_notation)) {
      // Any long word reads as base64, and many numbers as the start of a SUCI.
      const bool damaged =
          usual && !is_digits(hex, 1, hex.size()) && (octets_[at] != 1 || octets_[at + 6] <= profile_b_scheme);
      if (damaged || (fills_paste && fault && (octets_[at] == 1 || octets_[at] == 0xf2)))
        add_miss(at, notation(), fault.value_or(output_cut_short), damaged ? Standing::unread : Standing::other, end);
      return damaged ? std::min(miss_end_, end_of(last_of_shape(first))) : 0;
    }
    const bool of_imsi = octets_[at] == 1 || suci.supi_type == SupiType::imsi;
    const std::size_t room = of_imsi && suci.scheme == null_scheme ? room_in_imsi(suci, SuciForm::nas_hex) : 0;
    const Evidence evidence{edge_after(first, last, of_imsi ? Word::Tail::digits : Word::Tail::hex, room),
                            seam_within(at, at + imsi_header_size, end)};
    const Standing standing = !as_a_ue_sends ? Standing::other : only_digits ? Standing::number : Standing::suci;
    add(at, end, {.suci = std::move(hex), .holder = notation(), .standing = standing}, evidence);
    return as_a_ue_sends ? end : 0;
  }

  /// Such as the body of a request.
  void read_text() {
    constexpr std::size_t shortest_suci = 16;
    if (octets_.size() < shortest_suci) return;
    Reading inner{as_text(octets_), reading_.served};
    read_written(inner);
    for (auto& [sighting, evidence] : inner.candidates) {
      const std::size_t begin = sighting.begin;
      const std::size_t end = sighting.end;
      // The mark that ends it must be in its place too.
      evidence.seam = std::max(evidence.seam, seam_within(begin, begin, std::min(end + 1, octets_.size())));
      if (end == octets_.size())
        evidence.edge = std::min(evidence.edge, edge_after(part_of(begin), parts_.size() - 1, Word::Tail::hex, 0));
      add(begin, end, std::move(sighting), evidence);
      found_ = true;
    }
  }

  const OctetRun& run_;
  const std::vector<OctetRun::Part>& parts_;
  ByteView octets_;
  Reading& reading_;
  bool found_ = false;
  std::size_t miss_end_ = 0;
};

}  // namespace

void read_contents(const OctetRun& run, Reading& reading) { RunContents(run, reading).read(); }

void read_packet(ByteView octets, Reading& reading) {
  OctetRun run{.octets = {octets.begin(), octets.end()}, .parts = {{.end = octets.size(), .seam = Seam::none}}};
  run.places.resize(octets.size());
  std::iota(run.places.begin(), run.places.end(), std::size_t{0});
  read_contents(run, reading);
}

}  // namespace sidf

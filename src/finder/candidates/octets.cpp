#include "finder/candidates/octets.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/candidates/nas_message.hpp"
#include "finder/lines/margin.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

constexpr Fault broken_dump = invalid("the hex dump has a line that is missing or damaged");
constexpr Fault unusual_output = invalid("the NAS octets are cut short or damaged: no UE would send them");
constexpr std::uint8_t guti_first_octet = 0xf2;
/// An identity may be written field by field, in this many parts at most.
constexpr std::size_t most_fields = 12;

class RunContents {
 public:
  RunContents(const OctetRun& run, Reading& reading)
      : run_(run), parts_(run.parts), octets_(run.octets), reading_(reading) {}

  void read() {
    std::size_t part = 0;
    for (std::size_t at = 0; at < octets_.size();) {
      while (part + 1 < parts_.size() && parts_[part + 1].first_octet <= at) ++part;
      // A message and a card's answer show what they are. Anything else counts only where a row starts.
      const bool starts =
          parts_[part].first_octet == at && parts_[part].seam != Seam::none && run_.places[at] >= parts_[part].begin;
      std::size_t end = 0;
      if (octets_[at] == mobility_management && (starts || starts_identity_message(run_.from(at))))
        end = read_message(at);
      if (end == 0 && (starts || octets_[at] == card_answer_tag)) end = read_counted(at);
      if (end == 0 && starts && at >= counted_until_) end = read_bare(at, part);
      found_ = found_ || end != 0;
      at = std::max(end, at + 1);
    }
    if (!found_ && !is_packet() && run_.notation != &base64_notation) read_text();
    if (!found_ && run_.ending == OctetRun::Ending::broken) add_miss(0, notation(), broken_dump, Standing::other);
  }

 private:
  bool is_packet() const { return run_.notation == nullptr; }
  std::size_t index_of(ByteView part) const { return static_cast<std::size_t>(part.data() - octets_.data()); }
  std::string_view notation() const { return run_.is_dump ? "a hex dump" : run_.notation->name; }

  /// Two writers may take turns, and then the next row is the other's.
  bool interrupts_another(std::size_t at, std::size_t last) const {
    if (run_.part_of(at) == run_.part_of(last)) return false;
    if (reading_.candidates.empty() || reading_.candidates.back().sighting.standing != Standing::unread) return false;
    const std::size_t end = reading_.candidates.back().sighting.end;
    if (end > run_.places[at] || run_.places[at] - end > 2 * longest_margin) return false;
    const std::string_view between = reading_.text.substr(end, run_.places[at] - end);
    return std::count(between.begin(), between.end(), '\n') == 1;
  }

  /// It takes in the rest of its row, so that a note after it does not stand among the octets.
  void add(std::size_t begin, std::size_t end, Sighting sighting, Evidence evidence) {
    constexpr std::size_t longest_rest = 256;
    const std::size_t part = run_.part_of(end - 1);
    const std::string_view rest = as_text(run_.from(end).first(run_.end_of(part) - end));
    const bool to_row_end = rest.size() < longest_rest &&
                            rest.find(static_cast<char>(mobility_management)) == std::string_view::npos &&
                            rest.find("suci") == std::string_view::npos;
    if (interrupts_another(begin, end - 1)) evidence.seam = Seam::loose;
    sighting.begin = run_.places[begin];
    sighting.end = std::max(to_row_end ? parts_[part].end : run_.places[end], sighting.begin + 1);
    reading_.candidates.push_back({std::move(sighting), evidence});
  }

  /// For the octets from `begin` to `end`, or to where their shape ends.
  void add_miss(std::size_t begin, std::string_view holder, const Fault& fault, Standing standing,
                std::size_t end = 0) {
    if (standing == Standing::other && !reading_.pasted) return;
    if (end == 0) end = std::min(begin + max_suci_text, run_.end_of(run_.last_of_shape(run_.part_of(begin))));
    for (std::size_t next = begin + 1; next < end; ++next) {
      if (octets_[next] == mobility_management && starts_identity_message(run_.from(next))) end = next;
    }
    // Many in a row are one, however long the run.
    const bool again =
        std::exchange(miss_end_, end) == begin && begin != 0 && reading_.candidates.back().sighting.doubt == fault;
    if (!again) reading_.candidates.push_back({{run_.places[begin], 0, {}, holder, fault, {standing}}});
    const std::size_t part = run_.part_of(end - 1);
    reading_.candidates.back().sighting.end = end == run_.end_of(part) ? parts_[part].end : run_.places[end];
  }

  // Each of these gives the end of what it has read, or 0.
  std::size_t read_message(std::size_t at) {
    const auto message = read_nas_message(run_.from(at));
    if (!message) return 0;
    if (message->fault && starts_suci_message(run_.from(at))) return add_unread(at, *message);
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
    const auto wrapped = starts_suci_octets(run_.from(at)) ? std::nullopt : read_counted_identity(run_.from(at));
    if (!wrapped) return 0;
    // A number that stands apart from the identity may be no length at all, unless it fits.
    const std::size_t part = run_.part_of(at);
    const bool stands_apart = !is_packet() && run_.end_of(part) <= at + 3 && !run_.goes_on(part);
    if (wrapped->fault) return stands_apart ? 0 : add_unread(at, *wrapped);
    const std::size_t end = index_of(wrapped->identity) + wrapped->identity.size();
    const bool fits = octets_[at] == card_answer_tag ||
                      (end == run_.end_of(run_.part_of(end - 1)) && !run_.goes_on(run_.part_of(end - 1)));
    return starts_suci_octets(wrapped->identity) && (fits || !stands_apart) ? add_counted(at, *wrapped) : 0;
  }

  std::size_t add_unread(std::size_t at, const WrappedIdentity& wrapped, std::size_t end = 0) {
    const bool broken = end == 0 && run_.ending == OctetRun::Ending::broken;
    add_miss(at, wrapped.holder, broken ? broken_dump : wrapped.fault.value_or(message_cut_short), Standing::unread,
             end);
    counted_until_ = at + imsi_header_size;
    return miss_end_;
  }

  std::size_t add_counted(std::size_t at, const WrappedIdentity& wrapped) {
    const std::size_t begin = index_of(wrapped.identity);
    const std::size_t end = begin + wrapped.identity.size();
    // One that was cut must not swallow the next.
    for (std::size_t next = begin + 1; next < end && !is_packet(); ++next) {
      if (octets_[next] != mobility_management || !starts_suci_message(run_.from(next))) continue;
      const auto inner = read_nas_message(run_.from(next));
      if (parts_[run_.part_of(next)].first_octet == next || starts_suci_octets(inner.value().identity))
        return add_unread(at, wrapped, next);
    }
    const bool of_imsi = octets_[begin] == 1;
    const Seam seam = run_.seam_within(at, begin, end);
    add(at, end, {.suci = to_hex(wrapped.identity), .holder = wrapped.holder},
        {.seam = seam, .rest = is_packet() ? Rest::well_formed : run_.rest_after(end, of_imsi)});
    return end;
  }

  struct BareIdentity {
    std::size_t last_part = 0;
    std::string hex;
    Suci suci;
    MaybeFault fault;
  };

  /// Takes the parts of one shape, and further ones while they are too short for a SUCI.
  BareIdentity gather(std::size_t at, std::size_t first, std::size_t most_shapes) const {
    BareIdentity bare{run_.last_of_shape(first)};
    for (std::size_t shapes = 1;; ++shapes) {
      const std::size_t end = run_.end_of(bare.last_part);
      bare.hex = to_hex(run_.from(at).first(std::min(end - at, max_suci_text / 2)));
      bare.fault = read_found_suci(bare.hex, reading_.served, bare.suci);
      const bool too_short =
          end - at <= imsi_header_size || (!bare.fault && bare.suci.scheme != null_scheme && !is_plausible(bare.suci));
      if (!too_short || shapes == most_shapes || end == octets_.size() || run_.starts_another(end)) return bare;
      bare.last_part = run_.last_of_shape(bare.last_part + 1);
    }
  }

  std::size_t read_bare(std::size_t at, std::size_t first) {
    const bool usual = starts_suci_octets(run_.from(at));
    const bool of_identity = octets_[at] == 1 || octets_[at] == guti_first_octet;
    const bool may_fill_paste = reading_.pasted && parts_[first].seam == Seam::loose;
    if (!usual && !(may_fill_paste && (of_identity || (octets_[at] & 7U) == 1))) return 0;
    const BareIdentity bare = gather(at, first, usual ? most_fields : 1);
    const std::size_t end = at + bare.hex.size() / 2;
    const bool only_digits = is_digits(bare.hex, 1, bare.hex.size());
    if (usual && !bare.fault && is_plausible(bare.suci)) {
      const bool number = only_digits && !parts_[first].is_list && !is_listed(reading_.served, bare.suci.home_network);
      add_bare(at, bare, number ? Standing::number : Standing::suci);
      return end;
    }

    // No UE would send this. It counts as all that someone pasted, or as a damaged SUCI.
    const bool fills_paste = reading_.pasted && run_.notation != &base64_notation &&
                             2 * (parts_[bare.last_part].end - parts_[first].begin) > reading_.text.size();
    if (fills_paste && !bare.fault && (usual || (parts_.size() == 1 && !follows_a_number(parts_[0].begin)))) {
      add_bare(at, bare, Standing::other);
    } else if (usual && !only_digits && (octets_[at] != 1 || octets_[at + 6] <= profile_b_scheme)) {
      add_miss(at, notation(), bare.fault.value_or(unusual_output), Standing::unread, end);
      return std::min(miss_end_, run_.end_of(run_.last_of_shape(first)));
    } else if (fills_paste && of_identity) {
      add_miss(at, notation(), bare.fault.value_or(unusual_output), Standing::other, end);
    }
    return 0;
  }

  /// It may be the identity's real start, before a mask.
  bool follows_a_number(std::size_t position) const {
    const std::string_view before = reading_.text.substr(0, position);
    const auto ends_number = [](char c, char next) { return is_digit(c) && !is_alphanumeric(next); };
    return std::adjacent_find(before.begin(), before.end(), ends_number) != before.end();
  }

  void add_bare(std::size_t at, const BareIdentity& bare, Standing standing) {
    const std::size_t end = at + bare.hex.size() / 2;
    const bool of_imsi = bare.suci.supi_type == SupiType::imsi;
    const std::size_t room =
        of_imsi && bare.suci.scheme == null_scheme ? room_in_imsi(bare.suci, SuciForm::nas_hex) : 0;
    const Word::Tail tail = of_imsi ? Word::Tail::digits : Word::Tail::hex;
    add(at, end, {.suci = bare.hex, .holder = notation(), .standing = standing},
        {run_.edge_after(reading_, run_.part_of(at), bare.last_part, tail, room), run_.seam_within(at, at, end)});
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
      evidence.seam = std::max(evidence.seam, run_.seam_within(begin, begin, std::min(end + 1, octets_.size())));
      if (end == octets_.size())
        evidence.edge = std::min(evidence.edge,
                                 run_.edge_after(reading_, run_.part_of(begin), parts_.size() - 1, Word::Tail::hex, 0));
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
  /// An identity that starts before this has a length, which says that it is cut short.
  std::size_t counted_until_ = 0;
};

}  // namespace

void read_contents(const OctetRun& run, Reading& reading) { RunContents(run, reading).read(); }

void read_packet(ByteView octets, Reading& reading) {
  OctetRun run{.octets = {octets.begin(), octets.end()}, .parts = {{.end = octets.size(), .seam = Seam::none}}};
  run.places.resize(octets.size());
  std::iota(run.places.begin(), run.places.end(), std::size_t{0});
  read_contents(run, reading);
}

}  // namespace sidf::finder

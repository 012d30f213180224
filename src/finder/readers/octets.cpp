// What the octets of a block hold: NAS messages, an identity with or without its length, or text.
#include <numeric>
#include <utility>

#include "base/hex.hpp"
#include "base/text.hpp"
#include "finder/blocks/block.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/nas_message.hpp"
#include "finder/readers/readers.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

/// Fewer octets than this may be a length and the start of an identity, and yet not show it.
constexpr std::size_t longest_start = 12;
constexpr Fault unusual_output = invalid("the NAS octets are cut short or damaged: no UE would send them");

/// Whether the octets are the start of a SUCI or of its wrapping, and more may belong to it.
bool is_unfinished(const Block& block, std::size_t at) {
  // A ragged item may be the first part of one that a wrap has split.
  const std::size_t end = block.octets.size() - (block.ragged ? 1 : 0);
  if (end <= at || end - at > max_suci_text / 2) return end <= at;
  const ByteView octets = ByteView(block.octets).subspan(at, end - at);
  if (octets[0] == mobility_management)
    return octets.size() < plain_header_size || (starts_suci_message(octets) && read_nas_message(octets).value().fault);
  if (starts_suci_octets(octets)) {
    Suci suci;
    return octets[0] == suci_of_imsi && !read_found_suci(to_hex(octets), {}, suci) && may_lack_octets(suci);
  }
  if (octets.size() < longest_start) return octets[0] == 0 || octets[0] == suci_of_imsi || octets[0] == card_answer_tag;
  const auto wrapped = read_counted_identity(octets);
  return wrapped && wrapped->fault;
}

/// Reads one block. Each of its `read_` functions gives the index of the octet after what it has read, or 0.
class BlockContents {
 public:
  BlockContents(std::string_view text, const Block& block, Search& search)
      : text_(text), block_(block), octets_(block.octets), search_(search) {}

  void read() {
    const std::size_t known = search_.sightings.size();
    for (std::size_t at = 0, row = 0; at < octets_.size();) {
      while (block_.end_of(row) <= at) ++row;
      // A message and a card's answer show what they are. Anything else counts only where a row starts.
      const bool starts_row = block_.rows[row].first_octet == at && (at == 0 || !block_.has_offsets);
      const bool shows_itself = octets_[at] == mobility_management || octets_[at] == card_answer_tag;
      const std::size_t end = starts_row || shows_itself ? read_at(at, starts_row) : 0;
      at = std::max(end, at + 1);
    }
    if (found_ || is_packet()) return;
    read_text();
    if (search_.sightings.size() == known && block_.broken)
      add_miss(0, 1, notation(), broken_dump, Sighting::Kind::other);
  }

 private:
  bool is_packet() const { return block_.notation == nullptr; }
  ByteView from(std::size_t at) const { return octets_.subspan(at); }
  std::string_view notation() const { return block_.has_offsets ? "a hex dump" : block_.notation->name; }
  bool starts_another(std::size_t at) const {
    return starts_suci_octets(from(at)) || starts_identity_message(from(at));
  }

  std::size_t read_at(std::size_t at, bool starts_row) {
    std::size_t end = read_with_later_lines(at, starts_row);
    if (end == 0 && (starts_row || starts_identity_message(from(at)))) end = read_message(at);
    if (end == 0 && (starts_row || octets_[at] == card_answer_tag)) end = read_counted(at);
    if (end == 0 && starts_row && !is_packet()) end = read_bare(at);
    found_ = found_ || end != 0;
    return end;
  }

  /// Tries the lines below for the rest of something that the block's end has cut off.
  std::size_t read_with_later_lines(std::size_t at, bool starts_row) {
    if (is_packet() || joins_left_ == 0 || block_.notation == &hex_by_field_notation) return 0;
    const bool may_start = starts_row || octets_[at] == mobility_management || read_counted_identity(from(at));
    if (!may_start || !is_unfinished(block_, at) || next_message(at, octets_.size()) != octets_.size()) return 0;
    --joins_left_;
    const Block joined = join_leniently(text_, block_, [&](const Block& more) { return is_unfinished(more, at); });
    if (joined.last_repair == 0 || joined.octets.size() <= at) return 0;
    Search trial{search_.served};
    BlockContents contents(text_, joined, trial);
    contents.joins_left_ = 0;
    contents.read_at(at, starts_row);
    if (trial.sightings.empty() || trial.sightings[0].doubt) return 0;
    search_.sightings.push_back(std::move(trial.sightings[0]));
    return octets_.size();
  }

  /// Where another message with a SUCI starts before `end`, or else `end`. One that was cut must not swallow the next.
  std::size_t next_message(std::size_t at, std::size_t end) const {
    for (std::size_t next = at + 1; next < end; ++next) {
      if (octets_[next] == mobility_management && starts_suci_message(from(next))) return next;
    }
    return end;
  }

  std::size_t read_message(std::size_t at) {
    const auto message = read_nas_message(from(at));
    if (!message) return 0;
    // In a broken dump, the octet that gives the type of identity may be from any row.
    const bool may_hold_suci = block_.broken ? starts_identity_message(from(at)) : starts_suci_message(from(at));
    if (message->fault && may_hold_suci) return add_unread(at, *message);
    if (is_suci(message->identity)) return add_counted(at, *message);
    // Any other identity is refused by read_suci, in words that name its type. None of them is long.
    Suci other;
    const ByteView identity = message->identity.first(std::min<std::size_t>(message->identity.size(), longest_start));
    const MaybeFault fault = message->fault ? message->fault : read_found_suci(to_hex(identity), {}, other);
    if (fault)
      add_miss(at, at + 1, message->holder, *fault, is_guti(identity) ? Sighting::Kind::guti : Sighting::Kind::other);
    return 0;
  }

  std::size_t read_counted(std::size_t at) {
    const auto wrapped = starts_suci_octets(from(at)) ? std::nullopt : read_counted_identity(from(at));
    if (!wrapped) return 0;
    std::size_t identity = at + 1;
    while (!starts_another(identity)) ++identity;
    if (!starts_identity_message(from(identity)) && !is_meant_as_identity(identity)) return 0;
    if (wrapped->fault) return add_unread(at, *wrapped);
    return starts_suci_octets(wrapped->identity) ? add_counted(at, *wrapped) : 0;
  }

  std::size_t add_counted(std::size_t at, const WrappedIdentity& wrapped) {
    const auto begin = static_cast<std::size_t>(wrapped.identity.data() - octets_.data());
    const std::size_t end = begin + wrapped.identity.size();
    if (!is_packet() && next_message(begin, end) != end) return add_unread(at, wrapped);
    const bool counted = is_packet() || length_fits(begin, end);
    add(at, end,
        {.sighting = {.suci = to_hex(wrapped.identity), .holder = wrapped.holder},
         .end = counted ? Candidate::End::counted : Candidate::End::unknown,
         .damage = damage_to_identity(begin, end)});
    return end;
  }

  /// A length shows where an identity ends only if what comes next can follow an identity. If it could be two more
  /// digits instead, something that is no octet has probably pushed them out.
  bool length_fits(std::size_t begin, std::size_t end) const {
    const ByteView rest = from(end);
    if (rest.empty()) return !block_.ragged;
    if (can_follow_identity(rest) || starts_suci_octets(rest)) return true;
    std::string digits;
    const bool is_filled_up = octets_[end - 1] >> 4 == 0xf;
    const bool could_be_more = octets_[begin] == suci_of_imsi
                                   ? !is_filled_up && append_bcd_digits(rest.first(1), digits)
                                   : has_word(as_text(rest.first(std::min<std::size_t>(rest.size(), 2))));
    // Without offsets, a missing row would not show either.
    return !could_be_more && !block_.ragged && (block_.has_offsets || block_.row_of(begin) == block_.row_of(end - 1));
  }

  /// Looks at the part of an identity that no tag covers. Of a concealed NAI that is the realm, and otherwise all.
  MaybeFault damage_to_identity(std::size_t begin, std::size_t end) const {
    const std::string_view nai = as_text(from(begin).first(end - begin));
    if (block_.notation == &hex_by_field_notation && octets_[begin] == suci_of_imsi) {
      // The MSIN is one field, so a gap within it may stand before a number that is no part of it.
      const std::size_t msin = std::min(begin + imsi_header_size, end - 1);
      if (block_.places[end - 1] - block_.places[msin] != 2 * (end - 1 - msin)) return not_known_whole;
    }
    const bool realm_only = octets_[begin] != suci_of_imsi && nai.find(".schid0.") == npos && nai.find('!') == npos;
    if (!realm_only && block_.last_repair != 0) return not_known_whole;
    return damage_between(begin + (realm_only ? nai.rfind('@') + 1 : 0), end);
  }

  /// Why the octets from `begin` to `end` may not belong together. Those of one row always do.
  MaybeFault damage_between(std::size_t begin, std::size_t end) const {
    if (block_.last_repair > begin) return not_known_whole;
    if (begin >= end || block_.row_of(begin) == block_.row_of(end - 1)) return {};
    if (block_.broken) return broken_dump;
    return follows_broken_message(begin) ? broken_dump : MaybeFault{};
  }

  /// Whether a message broke off on the line of this octet or the one above. Then two writers may be taking turns, or
  /// these octets may be a part of that message.
  bool follows_broken_message(std::size_t octet) const {
    if (search_.sightings.empty() || search_.sightings.back().kind != Sighting::Kind::unread) return false;
    const std::size_t above = search_.sightings.back().end;
    const std::string_view between = text_.substr(above, block_.places[octet] - std::min(above, block_.places[octet]));
    return between.size() < 2 * longest_margin && std::count(between.begin(), between.end(), '\n') <= 1;
  }

  /// Reads an identity that no length counts. It reaches to the block's end, or to a row that starts another.
  std::size_t read_bare(std::size_t at) {
    if (!starts_suci_octets(from(at))) return 0;
    std::size_t row = block_.row_of(at);
    while (row + 1 < block_.rows.size() && (block_.has_offsets || !starts_another(block_.end_of(row)))) ++row;
    const std::size_t end = std::min(block_.end_of(row), at + max_suci_text / 2);
    const std::string hex = to_hex(from(at).first(end - at));
    Suci suci;
    const MaybeFault fault = read_found_suci(hex, search_.served, suci);
    const bool is_number = block_.shape.separator == 0 && is_digits(hex, 1, hex.size());
    if (fault || !is_plausible(suci)) {
      if (is_number || !has_plausible_header(from(at), search_.served)) return 0;
      add_miss(at, end, notation(), fault.value_or(unusual_output), Sighting::Kind::unread);
      return end;
    }
    // The size of a Profile A or B output tells it from chance octets, whatever its network.
    if (suci.scheme != profile_a_scheme && suci.scheme != profile_b_scheme && !is_meant_as_identity(at)) return 0;
    const bool may_be_chance = is_number && !is_listed(search_.served, suci.home_network);
    Candidate candidate{.sighting = {.suci = hex, .holder = notation()}, .damage = damage_to_identity(at, end)};
    if (may_be_chance) candidate.sighting.kind = Sighting::Kind::number;
    if (follows_broken_message(at)) candidate.damage = not_known_whole;
    show_end(at, row, candidate);
    add(at, end, std::move(candidate));
    return end;
  }

  /// In a log, ordinary octets such as the address 2001:4860:4860::8888 must not be taken for an identity.
  bool is_meant_as_identity(std::size_t at) const {
    return search_.pasted || has_plausible_header(from(at), search_.served);
  }

  /// Notes what shows the end of the octets from `at` to the end of the row `last`, which no length counts.
  void show_end(std::size_t at, std::size_t last, Candidate& candidate) const {
    const Block::RowPlace& row = block_.rows[last];
    candidate.word = {text_, block_.rows[block_.row_of(at)].begin, row.begin, row.end};
    // After the items of a list, anything but a closing mark may be one more item that is damaged, as in `00 47 zz`.
    const std::string_view after = trim(rest_of_line(text_, row.end));
    const bool list_goes_on = block_.shape.separator != 0 && !after.empty() && !starts_with_any(after, "\"'`>.");
    if (block_.closed || last + 1 < block_.rows.size()) {
      candidate.end = Candidate::End::closed;
    } else if (!block_.ragged && !list_goes_on) {
      candidate.end = Candidate::End::word;
    }
  }

  /// Reads the octets as text, such as the body of a request.
  void read_text() {
    constexpr std::size_t shortest_suci = 16;
    if (octets_.size() < shortest_suci) return;
    const PlainText inner = PlainText(as_text(octets_)).unescaped();
    for (Candidate& candidate : read_written(inner, search_.served)) {
      const auto [begin, end] = inner.source_of({candidate.sighting.begin, candidate.sighting.end});
      // The mark that ends it must be in its place too.
      if (!candidate.damage) candidate.damage = damage_between(begin, std::min(end + 1, octets_.size()));
      if (end + 1 >= octets_.size() && !block_.closed && !ends_with_text(begin))
        candidate.end = Candidate::End::unknown;
      add(begin, end, std::move(candidate));
    }
  }

  /// Whether the text shows that the block, from the octet `at` on, has no further octets.
  bool ends_with_text(std::size_t at) const {
    Candidate rest;
    show_end(at, block_.rows.size() - 1, rest);
    return rest.end == Candidate::End::word && ends_here(rest.word, {WordTail::Of::hex});
  }

  /// Gives the candidate its place. That includes the rest of its row, so that a note after it, as `scan --annotate`
  /// writes, does not stand among the octets.
  void add(std::size_t begin, std::size_t end, Candidate candidate) {
    const std::size_t row = block_.row_of(end - 1);
    const std::string_view rest = as_text(from(end).first(block_.end_of(row) - end));
    const bool holds_more = rest.size() >= longest_margin || rest.find(char{mobility_management}) != npos ||
                            rest.find("suci") != npos || rest.find(".rid") != npos;
    candidate.sighting.begin = block_.places[begin];
    candidate.sighting.end = std::max(holds_more ? block_.places[end] : block_.rows[row].end, block_.places[begin] + 1);
    search_.judge(std::move(candidate));
  }

  std::size_t add_unread(std::size_t at, const WrappedIdentity& wrapped) {
    const std::size_t end = next_message(at, std::min(octets_.size(), at + max_suci_text));
    const Fault fault = block_.broken ? broken_dump : wrapped.fault.value_or(message_cut_short);
    add_miss(at, end, wrapped.holder, fault, Sighting::Kind::unread);
    return end;
  }

  /// Reports octets that give no SUCI. The same fault many times in a row is reported once.
  void add_miss(std::size_t begin, std::size_t end, std::string_view holder, const Fault& fault, Sighting::Kind kind) {
    if (kind == Sighting::Kind::other && !search_.pasted) return;
    auto& sightings = search_.sightings;
    if (std::exchange(miss_end_, end) != begin || begin == 0 || sightings.back().doubt != fault)
      sightings.push_back({block_.places[begin], 0, {}, holder, fault, kind});
    const std::size_t row = block_.row_of(end - 1);
    sightings.back().end =
        std::max(end == block_.end_of(row) ? block_.rows[row].end : block_.places[end], block_.places[begin] + 1);
  }

  std::string_view text_;
  const Block& block_;
  ByteView octets_;
  Search& search_;
  bool found_ = false;
  /// Each try with later lines copies the block, so their number is limited.
  int joins_left_ = 2;
  std::size_t miss_end_ = 0;
};

}  // namespace

void read_octets(std::string_view text, const Notation& notation, Search& search) {
  read_blocks(text, notation, [&](const Block& block) { BlockContents(text, block, search).read(); });
  // `hex_notation` reads the same text and reports its faults. So of hex that is set apart by field, only the sightings
  // without a doubt are kept, and no fault is reported twice.
  if (&notation == &hex_by_field_notation)
    std::erase_if(search.sightings, [](const Sighting& one) { return one.doubt.has_value(); });
}

void read_packet(ByteView octets, Search& search) {
  Block block{.octets = {octets.begin(), octets.end()}, .rows = {{0, 0, octets.size()}}};
  block.places.resize(octets.size());
  std::iota(block.places.begin(), block.places.end(), std::size_t{0});
  BlockContents({}, block, search).read();
}

}  // namespace sidf::finder

#include "finder/blocks/block.hpp"

#include <utility>

#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/nas_message.hpp"

namespace sidf::finder {
namespace {

/// No margin has this many octets in a row, and no SUCI has fewer.
constexpr std::size_t long_row = 9;

/// Reads the next row that starts at `position` or later, and leaves `position` after it.
bool find_row(std::string_view text, const Notation& notation, std::size_t& position, Row& row) {
  while (position < text.size()) {
    const char c = text[position];
    // A message may follow its label without a gap, as in `nas7e0041`.
    const bool in_word = position > 0 && is_alphanumeric(text[position - 1]) && is_alphanumeric(c);
    if (in_word ? c != '7' || &notation != &hex_notation || !text.substr(position).starts_with("7e0") : is_space(c)) {
      ++position;
    } else if (c == 's' && text.substr(position).starts_with("suci-")) {
      // This only saves time, in logs that are full of service strings.
      while (position < text.size() && (is_alphanumeric(text[position]) || text[position] == '-')) ++position;
    } else if (const std::size_t time = is_digit(c) ? time_size(text.substr(position)) : 0; time != 0) {
      position += time;
    } else {
      const bool found = read_row_at(text, notation, position, nullptr, row);
      position = std::max(position + 1, row.end);
      if (found) return true;
    }
  }
  return false;
}

/// What follows a row on its line, without a comment and without the marks that only say that the list goes on.
std::string_view remark_after(std::string_view text, const Row& row) {
  std::string_view rest = rest_of_line(text, row.end);
  if (rest.size() == longest_margin) return rest;
  rest = rest.substr(0, std::min(rest.find("/*"), rest.find("//")));
  return trim(rest.substr(std::min(rest.find_first_not_of(" \t,:-+\\\"'"), rest.size())));
}

bool is_zero(std::string_view number) { return number.size() > 1 && number_in(number, 10) == 0; }

/// Reads the blocks of one notation. All that the finder knows of offsets is here.
class BlockReader {
 public:
  BlockReader(std::string_view text, const Notation& notation)
      : text_(text), notation_(notation), taken_(text.size()) {}

  void read_all(const std::function<void(const Block&)>& take) {
    for (std::size_t position = 0, last_begin = 0; find_row(text_, notation_, position, row_);) {
      if (taken_[row_.end - 1] || !may_start_block()) continue;
      drop_counter();
      dumps_.assign(1, {.notation = &notation_});
      dumps_.back().append(row_);
      // If damage has split a row of a broken dump, the second part lacks the rows below it.
      dumps_.back().ragged = dumps_.back().ragged || (broken_ && line_after(last_begin) > row_.begin);
      last_begin = row_.begin;
      first_offset_ = {};
      base_ = 16;
      has_offsets_ = broken_ = was_short_ = false;
      while (!row_.ragged && join_next_line()) {
      }
      if (!dumps_.back().closed && !row_.ragged) look_past_end(dumps_.back());
      for (Block& dump : dumps_) {
        dump.broken = broken_;
        take(dump);
      }
    }
  }

 private:
  /// Most rows of one or two octets are ordinary numbers.
  bool may_start_block() const {
    return row_.octets.size() > 2 || row_.octets[0] == mobility_management || rest_of_line(text_, row_.end, 2) == "," ||
           !padded_offset_in(margin_before(text_, row_.begin)).empty();
  }

  std::size_t size_of(const Row& row) const {
    return &notation_ == &base64_notation ? row.shape.width : row.octets.size();
  }

  std::size_t line_after(std::size_t position) const { return position + rest_of_line(text_, position).size() + 1; }

  /// A line's number or offset may be written just as the items are, as in `48 7e 00 41`. It shows by counting on in
  /// the next line. If it stays the same there, it shows by making the row one item too long.
  void drop_counter() {
    const std::string_view first = leading_word(text_.substr(row_.begin));
    const std::size_t size = std::max<std::size_t>(row_.shape.width / 2, 1);
    if (row_.octets.size() < 5 * size || row_.shape.separator == 0 || row_.shape.separator == ',') return;
    const bool is_data = starts_suci_octets(row_.octets) || row_.octets[0] == card_answer_tag;
    if (is_data && !starts_contents(ByteView(row_.octets).subspan(size))) return;
    const std::string_view next = leading_word(next_line_after_margin());
    const bool too_long = row_.octets.size() / size % 4 == 1;
    const bool is_offset = (first == "0000" && starts_contents(ByteView(row_.octets).subspan(size))) ||
                           (too_long && step_between(first, next, 16) == row_.octets.size() - size);
    const std::size_t lines = first[0] == '0' ? npos : step_between(first, next, 10);
    if ((is_offset || lines == 1 || (lines == 0 && too_long)) &&
        read_row_at(text_, notation_, row_.places[size], nullptr, next_))
      std::swap(row_, next_);
  }

  /// Adds the row of the next line, if it continues the block. A blank line or hexdump's `*` may stand before it.
  bool join_next_line() {
    if (rest_of_line(text_, row_.end).size() == longest_margin) return false;
    const std::string_view margin = margin_before(text_, row_.begin);
    repeats_ = false;
    for (std::size_t begin = line_after(row_.end), distance = 1; distance <= 2 && begin < text_.size(); ++distance) {
      const std::string_view line = rest_of_line(text_, begin, 2 * longest_margin);
      const SharedMargin shared = share(margin, line, distance);
      const std::string_view body = trim(line.substr(shared.size));
      if (body.empty() && shared.unmatched.empty() && shared.number.size() >= 6 && shared.number[0] == '0') {
        read_final_offset(shared, begin + line.size());
        return false;
      }
      if (!body.empty() && body != "*") {
        const std::size_t position = skip_joiners(text_, notation_, begin + shared.size);
        return read_row_at(text_, notation_, position, &row_.shape, next_) && !taken_[next_.end - 1] &&
               join(shared, next_.end - begin <= margin.size() + row_.end - row_.begin + 2);
      }
      repeats_ = !body.empty();
      begin += line.size() + 1;
    }
    return false;
  }

  /// As shared_margin, but the first row may have a label that the second lacks.
  SharedMargin share(std::string_view margin, std::string_view line, std::size_t distance) {
    const SharedMargin shared = shared_margin(margin, line, distance);
    if (shared.unmatched.empty() || dumps_.back().rows.size() > 1) return shared;
    // The label may stand before an offset, as in `uplink 0000: 7e 00`.
    if (const std::size_t offset = trim(shared.unmatched).find_last_of(" \t"); offset != npos) {
      SharedMargin rest = shared_margin(shared.unmatched.substr(offset), line.substr(shared.size), distance);
      rest.size += shared.size;
      if (rest.unmatched.empty() && offsets_fit(rest, row_.octets.size()) != 0) return rest;
    }
    // It may also start with a number, as `25 octets: ` does, which is then no line number.
    if (shared.counts_on) return shared;
    const std::size_t label = place_in(margin, shared.number_above);
    return {.size = place_in(line, shared.number), .unmatched = margin.substr(label), .in_order = shared.in_order};
  }

  bool join(const SharedMargin& shared, bool no_wider) {
    const std::string_view above = shared.number_above;
    const bool whole = shared.unmatched.empty();
    if (!shared.in_order || (!whole && dumps_.back().rows.size() > 1)) return false;
    if (first_offset_.empty()) first_offset_ = above;

    const bool padded = above.size() > 1 && (above[0] == '0' || shared.number.starts_with('0'));
    if (const std::size_t step = offsets_fit(shared, row_.octets.size()); step != 0) {
      repeat_row(step);
      has_offsets_ = dumps_.back().has_offsets = true;
    } else if (whole && !above.empty() &&
               (has_offsets_ || (padded && !shared.counts_on) || (is_zero(above) && above.size() > 2))) {
      // Offsets may start again only where they started. If they have run on evenly, the block began in the middle of a
      // dump, and zero will do too.
      if (shared.number == first_offset_ || (has_offsets_ && is_zero(shared.number))) {
        dumps_.push_back({.notation = &notation_});
      } else {
        broken_ = dumps_.back().has_offsets = true;
      }
    } else if (!shared.counts_on || repeats_ || !has_the_shape(shared, no_wider)) {
      return false;
    }
    // A label may end in something that reads as one more item.
    was_short_ = size_of(next_) + (whole ? 0 : 1) < size_of(row_);
    std::swap(row_, next_);
    dumps_.back().append(row_);
    taken_[row_.end - 1] = true;
    return true;
  }

  /// Whether the next row may be a time or a number of its line's own, as in `12 octets`. So may a lone number that
  /// stands
  /// where the margin above has one.
  bool may_be_own_number(const SharedMargin& shared, bool same_remark) const {
    if (time_size(text_.substr(next_.begin)) != 0 && next_.shape.separator != ':') return true;
    const std::string_view written = text_.substr(next_.begin, next_.end - next_.begin);
    if (leading_word(written) != written || next_.octets.size() >= long_row) return false;
    if (!same_remark && !leading_word(remark_after(text_, next_)).empty()) return true;
    return is_digits(written, 1, long_row) && starts_with_any(shared.unmatched, "0123456789");
  }

  /// Whether the next row looks like more of the same, which is all that rows without offsets can show. `no_wider` says
  /// that its line is no longer than the one above.
  bool has_the_shape(const SharedMargin& shared, bool no_wider) const {
    // Text after a row, such as `(nas.c:12)`, must follow the next row too.
    const std::string_view remark = remark_after(text_, row_);
    const bool same_remark = !remark.empty() && shared_margin(remark, remark_after(text_, next_)).unmatched.empty();
    if (is_omission(remark) || (!remark.empty() && !same_remark)) return false;
    if (next_.shape.separator != row_.shape.separator || may_be_own_number(shared, same_remark)) return false;
    if (&notation_ == &escaped_notation) return true;
    // An offset is no label, and nothing follows the padding of base64.
    if (row_.closed || is_zero(padded_offset_in(shared.unmatched))) return false;
    if (&notation_ == &array_notation) {
      // A wrap may have split a number, unless there is a gap at the line's end or the next one's start.
      const bool apart = starts_with_any(text_.substr(next_.begin - 1), " \t,") || text_.substr(next_.begin, 2) == "0x";
      if (text_[row_.end] == '\n' && !apart) return false;
      if (row_.shape.separator == ',') return true;
    }
    // Only the last row may be short, and the first if a label takes up its room.
    if (size_of(next_) > size_of(row_)) return !shared.unmatched.empty() && no_wider;
    return !was_short_ && (size_of(next_) == size_of(row_) || !starts_contents(next_.octets));
  }

  /// How far the offsets are apart, if that is the size of the row above, or a multiple of it after `*`. Otherwise 0.
  std::size_t offsets_fit(const SharedMargin& shared, std::size_t size) {
    for (const int base : {base_, 16, 8, 10}) {
      const std::size_t step = step_between(shared.number_above, shared.number, base);
      // Only od counts in octal, and it prints seven digits.
      if (step == npos || size < 2 || (base == 8 && shared.number.size() != 7)) continue;
      if (repeats_ ? step <= size || step % size != 0 || step > repeats_left_ : step != size) continue;
      base_ = base;
      return step;
    }
    return 0;
  }

  /// Adds the copies of the last row that `*` stands for.
  void repeat_row(std::size_t step) {
    Block& dump = dumps_.back();
    for (std::size_t count = row_.octets.size(); count < step; ++count, --repeats_left_) {
      dump.octets.push_back(row_.octets[count % row_.octets.size()]);
      dump.places.push_back(dump.places.back());
    }
  }

  /// hexdump and od end with a line that has only an offset, which is the number of octets.
  void read_final_offset(const SharedMargin& shared, std::size_t end) {
    Block& dump = dumps_.back();
    const auto fits = [&](std::size_t size) {
      return offsets_fit(shared, size) != 0 || step_between(shared.number_above, shared.number, 16) == size;
    };
    const bool filled_up = row_.shape.swapped && row_.octets.back() == 0 && fits(row_.octets.size() - 1);
    dump.closed = filled_up || fits(row_.octets.size());
    dump.ragged = !dump.closed;
    dump.rows.back().end = end;
    repeat_row(offsets_fit(shared, row_.octets.size()));
    if (filled_up) dump.octets.pop_back();
  }

  /// A bracket may close a list, after its last item or at the start of the next line. If that line starts with a
  /// digit instead, a wrap may have split an array's last number.
  void look_past_end(Block& dump) const {
    if (row_.shape.separator == 0) return;
    std::string_view rest = remark_after(text_, row_);
    if (rest.empty()) rest = next_line_after_margin();
    dump.closed = starts_with_any(rest, "]});") && leading_word(rest.substr(1)).empty();
    const bool may_be_split = &notation_ == &array_notation && text_.substr(row_.end, 1) == "\n";
    if (may_be_split && starts_with_any(rest, "0123456789") && time_size(rest) == 0) dump.ragged = true;
  }

  std::string_view next_line_after_margin() const {
    const std::string_view line = rest_of_line(text_, line_after(row_.end));
    return line.substr(shared_margin(margin_before(text_, row_.begin), line).size);
  }

  std::string_view text_;
  const Notation& notation_;
  /// Marks the last character of each row that a block has taken from a later line.
  std::vector<bool> taken_;
  /// The dumps that adjoin each other. They are judged together, since the rows of one may have strayed into the next.
  std::vector<Block> dumps_;
  /// The last row that was taken, and the one that may come next.
  Row row_;
  Row next_;
  std::string_view first_offset_;
  /// The base in which the last two offsets fitted.
  int base_ = 16;
  bool has_offsets_ = false;
  bool broken_ = false;
  /// Whether the last row is shorter than the one above it.
  bool was_short_ = false;
  /// Whether a `*` stands between the last row and the next.
  bool repeats_ = false;
  /// The octets that `*` may still stand for. Without a limit, a small text could ask for megabytes.
  std::size_t repeats_left_ = text_.size() + 1024;
};

}  // namespace

bool read_row_at(std::string_view text, const Notation& notation, std::size_t position, const RowShape* above,
                 Row& row) {
  row.start(position);
  if (position < text.size()) notation.read_row(text, above, row);
  return !row.octets.empty();
}

std::size_t skip_joiners(std::string_view text, const Notation& notation, std::size_t position) {
  const std::string_view line = rest_of_line(text, position);
  return position + std::min(line.find_first_not_of(&notation == &escaped_notation ? " \t+" : " \t\"',:"), line.size());
}

std::size_t Block::row_of(std::size_t octet) const {
  const auto is_before = [](std::size_t wanted, const RowPlace& row) { return wanted < row.first_octet; };
  return static_cast<std::size_t>(std::upper_bound(rows.begin(), rows.end(), octet, is_before) - rows.begin()) - 1;
}

void Block::append(const Row& row) {
  rows.push_back({octets.size(), row.begin, row.end});
  sidf::append(octets, row.octets);
  places.insert(places.end(), row.places.begin(), row.places.end());
  shape = row.shape;
  // Only a final offset could tell a swapped row's last zero from the one that fills up an odd number of octets.
  ragged = row.ragged || (row.shape.swapped && row.octets.back() == 0);
  closed = row.closed;
}

void read_blocks(std::string_view text, const Notation& notation, const std::function<void(const Block&)>& take) {
  BlockReader(text, notation).read_all(take);
}

std::string_view offset_of_row(std::string_view line, const Notation& notation) {
  line = line.substr(0, longest_margin);
  Row row;
  for (std::size_t position = 0; find_row(line, notation, position, row);) {
    const std::string_view offset = padded_offset_in(line.substr(0, row.begin));
    // Fewer digits before a blank are octets, as in `00 41`.
    const std::string_view gap =
        offset.empty() ? "" : line.substr(0, row.begin).substr(place_in(line, offset) + offset.size());
    if (offset.size() > 3 ? !gap.empty() : gap.starts_with(':')) return offset;
  }
  return {};
}

}  // namespace sidf::finder

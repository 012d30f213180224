#include "finder/blocks/block.hpp"

#include <utility>

#include "base/text.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/nas_message.hpp"
#include "suci/identity/fields.hpp"

namespace sidf::finder {
namespace {

/// Reads the next row that starts at `position` or later, and leaves `position` after it.
bool find_row(std::string_view text, const Notation& notation, std::size_t& position, Row& row) {
  while (position < text.size()) {
    const char c = text[position];
    const bool in_word = position > 0 && is_alphanumeric(text[position - 1]) && is_alphanumeric(c);
    // A message may follow its label without a gap, as in `nas7e0041` or `\x7e0041`.
    const bool starts_message = c == '7' && &notation == &hex_notation && text.substr(position).starts_with("7e00");
    if (is_space(c) || (in_word && !starts_message)) {
      ++position;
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

constexpr std::size_t digits_of_od_offset = 7;

bool is_tool_offset(std::string_view number) { return number.size() >= shortest_tool_offset && number[0] == '0'; }

/// Reads the blocks of one notation. All that the finder knows of offsets is here.
class BlockReader {
 public:
  BlockReader(std::string_view text, const Notation& notation)
      : text_(text), notation_(notation), taken_(text.size()) {}

  void read_all(const std::function<void(const Block&)>& take) {
    for (std::size_t position = 0; find_row(text_, notation_, position, row_);) {
      if (taken_[row_.end - 1] || !may_start_block()) continue;
      drop_counter();
      dumps_.assign(1, {.notation = &notation_});
      dumps_.back().append(row_);
      first_offset_ = {};
      base_ = 16;
      has_offsets_ = broken_ = was_short_ = false;
      while (!row_.ragged && join_next_line()) {
      }
      Block& last = dumps_.back();
      last.closed = last.closed || (!row_.ragged && bracket_follows());
      last.ragged = last.ragged && !last.closed;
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

  std::size_t line_after(std::size_t position) const { return position + rest_of_line(text_, position).size() + 1; }

  /// A line's number or offset may be written just as the items are, as in `48 7e 00 41`. It shows by counting on in
  /// the next line.
  void drop_counter() {
    if (row_.shape.separator == 0 || row_.shape.free_length || starts_contents(row_.octets)) return;
    const std::size_t size = std::max<std::size_t>(row_.shape.width / 2, 1);
    const std::string_view first = leading_word(text_.substr(row_.begin));
    const std::string_view next = leading_word(next_line_after_margin());
    const bool is_line_number = !first.starts_with('0') && step_between(first, next, 10) == 1;
    const bool is_offset = is_zero(first) && step_between(first, next, 16) == row_.octets.size() - size;
    if ((is_line_number || is_offset) && row_.octets.size() > size &&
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
      if (body.empty() && shared.unmatched.empty() && is_tool_offset(shared.number)) {
        read_final_offset(shared, begin + line.size());
        return false;
      }
      if (!body.empty() && body != "*") {
        const std::size_t position = skip_joiners(text_, row_.shape, begin + shared.size);
        return read_row_at(text_, notation_, position, &row_.shape, next_) && !taken_[next_.end - 1] && join(shared);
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
    const std::string_view offset = shared.unmatched.substr(trim(shared.unmatched).find_last_of(" \t") + 1);
    SharedMargin rest = shared_margin(offset, line.substr(shared.size), distance);
    rest.size += shared.size;
    if (rest.unmatched.empty() && offsets_fit(rest, row_.octets.size()) != 0) return rest;
    // It may start with a number, as `25 octets: ` does, which must not be matched with the next row's first item.
    if (shared.counts_on) return shared;
    return {.size = place_in(line, shared.number), .unmatched = margin.substr(place_in(margin, shared.number_above))};
  }

  /// Takes the next row, or gives false if it does not belong to the block.
  bool join(const SharedMargin& shared) {
    if (!shared.in_order || !(shared.unmatched.empty() || is_label(shared.unmatched))) return false;
    if (first_offset_.empty()) first_offset_ = shared.number_above;
    if (const std::size_t step = offsets_fit(shared, row_.octets.size()); step != 0) {
      repeat_row(step);
      has_offsets_ = dumps_.back().has_offsets = true;
    } else if (!are_offsets(shared)) {
      if (!shared.counts_on || repeats_ || !has_the_shape(!shared.unmatched.empty())) return false;
    } else if (shared.number == first_offset_ || (has_offsets_ && is_zero(shared.number))) {
      // The next dump starts. Zero need not be the first offset if the text began in the middle of a dump.
      dumps_.push_back({.notation = &notation_});
    } else {
      broken_ = dumps_.back().has_offsets = true;
    }
    was_short_ = next_.length() < row_.length();
    std::swap(row_, next_);
    dumps_.back().append(row_);
    taken_[row_.end - 1] = true;
    return true;
  }

  /// Only the first row may have a label, such as `nas: `, and an offset is none. Nor is `1200:` above a lone `12`,
  /// which is what a wrap left of the next margin.
  bool is_label(std::string_view text) const {
    const bool is_cut_margin =
        is_digit(text[0]) && is_digits(text_.substr(next_.begin, next_.end - next_.begin), 1, longest_margin);
    return dumps_.back().rows.size() == 1 && padded_offset_in(text).empty() && !is_cut_margin;
  }

  /// Whether two margins that do not fit as offsets must be offsets all the same, as `0010` and `0000` must.
  bool are_offsets(const SharedMargin& shared) const {
    if (!shared.unmatched.empty() || shared.number.size() < 2) return false;
    const bool padded = shared.number_above[0] == '0' || shared.number[0] == '0';
    return has_offsets_ || (padded && !shared.counts_on) || is_zero(shared.number);
  }

  /// Whether the next row looks like more of the same, which is all that rows without offsets can show.
  bool has_the_shape(bool after_label) const {
    if (next_.shape.separator != row_.shape.separator || row_.unsure) return false;
    // Text after a row, such as `(nas.c:12)`, must be the same after the next. In `12 octets`, the number is no row.
    const std::string_view remark = remark_after(text_, row_);
    const std::string_view next_remark = remark_after(text_, next_);
    if (remark.empty() && !leading_word(next_remark).empty()) return false;
    if (!remark.empty() && (remark != next_remark || is_omission(remark))) return false;
    if (time_size(text_.substr(next_.begin)) > next_.end - next_.begin) return false;
    // Only the last row may be short, and the first if a label takes up its room.
    const bool is_last = was_short_ || row_.closed || next_.length() > row_.length();
    return row_.shape.free_length || after_label || !is_last;
  }

  /// How far the offsets are apart, if that is the size of the row above, or a multiple of it after `*`. Otherwise 0.
  std::size_t offsets_fit(const SharedMargin& shared, std::size_t size) {
    // 1209 and 1210 are line numbers, although they are seven apart in hex.
    if (step_between(shared.number_above, shared.number, 10) == 1) return 0;
    for (const int base : {base_, 16, 8, 10}) {
      const std::size_t step = step_between(shared.number_above, shared.number, base);
      // Only od counts in octal.
      if (step == npos || size < 2 || (base == 8 && shared.number.size() != digits_of_od_offset)) continue;
      const bool spans_whole_rows = step > size && step % size == 0 && step <= repeats_left_;
      if (repeats_ ? !spans_whole_rows : step != size) continue;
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

  /// Whether a bracket closes the list, after its last item or at the start of the next line.
  bool bracket_follows() const {
    if (row_.shape.separator == 0) return false;
    const std::string_view remark = remark_after(text_, row_);
    const std::string_view rest = remark.empty() ? next_line_after_margin() : remark;
    return starts_with_any(rest, "]});") && leading_word(rest.substr(1)).empty();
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
  std::size_t repeats_left_ = text_.size() + max_nai_part;
};

}  // namespace

bool read_row_at(std::string_view text, const Notation& notation, std::size_t position, const RowShape* above,
                 Row& row) {
  row.start(position);
  if (position < text.size()) notation.read_row(text, above, row);
  return !row.octets.empty();
}

std::size_t skip_joiners(std::string_view text, const RowShape& above, std::size_t position) {
  const std::string_view line = rest_of_line(text, position);
  // A string's reader reads its quotes itself.
  const bool is_string = above.free_length && above.separator == 0;
  return position + std::min(line.find_first_not_of(is_string ? " \t+" : " \t\"',:"), line.size());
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
  ragged = row.ragged || row.unsure;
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
    // An offset of two digits needs its colon, since `00 41` is two octets.
    const std::string_view gap =
        offset.empty() ? "" : line.substr(0, row.begin).substr(place_in(line, offset) + offset.size());
    if (offset.size() >= std::string_view("0010").size() ? !gap.empty() : gap.starts_with(':')) return offset;
  }
  return {};
}

}  // namespace sidf::finder

#include "finder/candidates/rows.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "finder/lines/lines.hpp"
#include "finder/lines/margin.hpp"

namespace sidf::finder {
namespace {

/// No margin has this many octets in a row, and no SUCI fewer.
constexpr std::size_t octets_of_long_row = 9;
/// In digits. A shorter offset may as well be a line number or an octet.
constexpr std::size_t shortest_address = 6;

/// What follows a row on its line, without that which only says that the list goes on.
std::string_view without_joiners(std::string_view trailer) {
  if (trailer.find_first_not_of(',') == std::string_view::npos) return "";
  trailer = trim(trailer.substr(0, std::min(trailer.find("/*"), trailer.find("//"))));
  while (!trailer.empty() && (trailer[0] == ',' || trailer[0] == ':' || trailer[0] == '-')) trailer.remove_prefix(1);
  while (trailer.ends_with('\\') || trailer.ends_with('+')) trailer.remove_suffix(1);
  return trim(trailer);
}

class RunReader {
 public:
  RunReader(std::string_view text, const Notation& notation) : text_(text), notation_(notation) {
    run_.notation = &notation;
  }

  /// Reads the runs that start from `position` and before `until`. Gives the place after the last.
  std::size_t read_all(std::size_t position, std::size_t until, const std::function<void(const OctetRun&)>& take) {
    for (; position < until && find_row(position, until, row_); position = run_.parts.back().end) {
      run_.octets.clear();
      run_.places.clear();
      run_.parts.clear();
      run_.is_dump = false;
      run_.ending = OctetRun::Ending::unknown;
      spare_bits_ = 0;
      base_ = 0;
      append(Seam::loose, true);
      while (!row_.last && (join_on_line() || join_below())) {
      }
      if (spare_bits_ != 0 && !row_.last) run_.parts.back().glued = true;
      if (run_.octets.size() >= 3) take(run_);
    }
    return position;
  }

 private:
  std::size_t octets_in(const Row& row) const { return row.symbols.size() * notation_.symbol_bits / 8; }

  std::string_view trailer_of(const Row& row) const {
    return rest_of_line(text_, std::max(row.end, row.column_end), longest_margin);
  }

  bool read_row(std::size_t position, const Row* above, Row& row) const {
    return position < text_.size() && notation_.read_row(text_, position, above, row);
  }

  bool find_row(std::size_t position, std::size_t until, Row& row) const {
    for (bool in_word = position > 0 && is_alphanumeric(text_[position - 1]); position < until; ++position) {
      const char c = text_[position];
      // A message may follow its label without a gap.
      const bool may_start = !in_word || c == '\\' || (c == '7' && starts_message(position));
      if (may_start && !is_space(c) && notation_.read_row(text_, position, nullptr, row)) return true;
      in_word = is_alphanumeric(c);
    }
    return false;
  }

  bool starts_message(std::size_t position) const { return equals_ignoring_case(text_.substr(position, 2), "7e"); }

  void append(Seam seam, bool starts_line) {
    if (seam == Seam::loose && starts_with_counter() && read_row(row_.places[row_.width], nullptr, next_))
      std::swap(row_, next_);
    if (holds_next_line_number(starts_line)) row_.glued = row_.last = true;
    const bool is_list = row_.items > 1 || (seam != Seam::loose && run_.parts.back().is_list);
    const std::size_t end = std::max(row_.end, row_.column_end);
    run_.parts.push_back({run_.octets.size(), row_.begin, end, seam, starts_line, is_list, row_.glued});
    run_.is_dump = run_.is_dump || row_.column_end != 0;
    for (std::size_t i = 0; i < row_.symbols.size(); ++i) {
      if (spare_bits_ == 0) place_ = row_.places[i];
      bits_ = bits_ << notation_.symbol_bits | row_.symbols[i];
      if ((spare_bits_ += notation_.symbol_bits) < 8) continue;
      spare_bits_ -= 8;
      run_.octets.push_back(static_cast<std::uint8_t>(bits_ >> spare_bits_));
      run_.places.push_back(std::exchange(place_, row_.places[i]));
    }
  }

  /// Where two lines were joined, the second's number is at one end of a row.
  bool holds_next_line_number(bool starts_line) const {
    if (row_.column_end != 0) return false;
    if (!starts_line && starts_next_line(text_, row_.begin)) return true;
    if (row_.items <= 1) return false;
    std::size_t last_item = row_.end - 1;
    while (last_item > row_.begin && is_alphanumeric(text_[last_item - 1])) --last_item;
    return starts_next_line(text_, last_item);
  }

  /// A line's number or offset may be written just as the items are. It shows by counting on in the next line, and by
  /// making the row one item too long.
  bool starts_with_counter() const {
    if (row_.items < 5 || row_.separator == ',') return false;
    const std::string_view first = leading_word(text_.substr(row_.begin));
    const std::string_view second = leading_word(text_.substr(row_.places[row_.width]));
    const bool starts_contents = starts_message(row_.places[row_.width]) || second.starts_with("01") || second == "126";
    if (starts_contents && (first == "0000" || (is_digits(first, 1, 8) && first[0] != '0' && first != "1")))
      return true;
    if (first == "01" && !starts_contents) return false;  // an identity's first octet
    const std::size_t below = row_.end + rest_of_line(text_, row_.end, longest_margin).size() + 1;
    if (below >= text_.size() || (!starts_contents && row_.items % 4 != 1 && row_.separator != ':')) return false;
    const std::string_view line = rest_of_line(text_, below, longest_margin);
    const std::string_view next = leading_word(line.substr(shared_margin(margin_before(text_, row_.begin), line).size));
    const auto lines = step_between(first, next, 10);
    return lines == 1 || (lines == 0 && first != "0" && (starts_contents || row_.items % 4 == 1)) ||
           step_between(first, next, 16) == octets_in(row_) - row_.width * notation_.symbol_bits / 8;
  }

  bool take_next(Seam seam, bool starts_line) {
    if (spare_bits_ != 0 &&
        (seam == Seam::loose || !starts_line || run_.octets.size() < 3 || starts_message(next_.begin))) {
      run_.parts.back().glued = true;
      spare_bits_ = 0;
    }
    std::swap(row_, next_);
    append(seam, starts_line);
    return true;
  }

  /// People set fields apart, and adjoining string literals are one.
  bool join_on_line() {
    if (row_.column_end != 0 || &notation_ == &base64_notation) return false;
    const bool literals = &notation_ == &escaped_notation;
    const std::string_view trailer = text_.substr(row_.end, longest_margin);
    std::size_t gap = trailer.find_first_not_of(literals ? "\"' +b" : " \t,:-");
    if (gap != std::string_view::npos && trailer.substr(gap).starts_with("/*"))
      gap = trailer.find_first_not_of(" \t,*/", trailer.find("*/", gap));
    if (gap == std::string_view::npos || gap < (literals ? 2 : 1)) return false;
    if (!read_row(row_.end + gap, literals ? &row_ : nullptr, next_)) return false;
    // A dump's column of text, where a pager has cut it, may start with a hex digit.
    if (!literals && row_.items > 1 && gap > 1 && next_.items == 1 && next_.symbols.size() % 2 != 0) return false;
    const bool one_shape = row_.items > 1 && next_.items > 1 && next_has_the_shape();
    return take_next(literals ? Seam::regular : one_shape ? Seam::irregular : Seam::loose, false);
  }

  bool in_table() const { return row_.items > 1 && octets_in(row_) >= 4; }

  /// Whether the row ends its line, but for a remark.
  bool may_go_on_below(std::string_view trailer, std::size_t line_end) {
    const bool may_start_anything = run_.octets.size() > 1 || starts_message(row_.begin) || trailer.starts_with(',');
    if (trailer.size() == longest_margin || !may_start_anything) return false;
    if (!has_word(trailer) || !has_word(without_joiners(trailer))) return true;
    return in_table() && find_on_line(run_.parts.back().end, line_end) == Found::nothing;
  }

  bool join_below() {
    const std::string_view trailer = trailer_of(row_);
    const std::size_t line_end = run_.parts.back().end + trailer.size();
    if (!may_go_on_below(trailer, line_end)) return false;
    const std::string_view before = margin_before(text_, row_.begin);
    const std::string_view model = without_octets(before);
    shifted_ = model.size() != before.size();
    bool repeats = false;
    bool interrupted = false;
    for (std::size_t begin = line_end + 1, count = 0; count < 3 && begin < text_.size(); ++count) {
      const std::string_view line = rest_of_line(text_, begin, 2 * longest_margin);
      const SharedMargin margin = shared_margin(model, line);
      const std::string_view body = trim(line.substr(margin.size));
      if (margin.whole() && ends_with_line(model, line, body, repeats)) return false;
      if (body.size() == 1 && body[0] == '*') {
        repeats = true;
      } else if (adjoins(begin + margin.size) && (!interrupted || (margin.whole() && next_.items > 1))) {
        return take_below(model, repeats, !interrupted && !may_be_cut_margin(margin));
      } else if (has_word(body)) {
        const Found found = in_table() ? find_on_line(begin, begin + line.size()) : Found::another_long_row;
        shifted_ = shifted_ || (margin.whole() && !model.empty());
        if (found == Found::same_shape && !interrupted) return take_below(model, repeats, false);
        // Another writer's line may come between two rows.
        if (found != Found::nothing || std::exchange(interrupted, true)) return false;
      }
      if (line.size() == 2 * longest_margin) break;
      begin += line.size() + 1;
    }
    return false;
  }

  /// Whether a line that has the margin's shape, but no row, ends the run.
  bool ends_with_line(std::string_view model, std::string_view line, std::string_view body, bool repeats) {
    if (body.empty() && !model.empty() && ends_at(offset_in(model), offset_in(line), repeats)) {
      run_.parts.back().end = static_cast<std::size_t>(line.data() - text_.data()) + line.size();
      return true;
    }
    // It is no line number, but what a wrap left.
    const bool broken = is_digits(trim(line), 1, longest_margin) && skips_lines(model, line);
    if (broken) run_.ending = OctetRun::Ending::broken;
    return broken;
  }

  /// Whether the next row is only a number, and stands where the margin has one.
  bool may_be_cut_margin(const SharedMargin& margin) const {
    const std::string_view number = leading_word(trim(margin.unmatched));
    const std::size_t most_digits = margin.size != 0 ? longest_margin : number.size() + 1;
    return starts_with_any(number, "0123456789") &&
           is_digits(text_.substr(next_.begin, next_.end - next_.begin), 1, most_digits);
  }

  /// Where damage has broken a line's row in two, the first part is no margin.
  std::string_view without_octets(std::string_view margin) {
    if (row_.items == 1) return margin;
    for (std::size_t at = row_.begin - margin.size(); find_row(at, row_.begin, next_) && next_.end <= row_.begin;
         at = next_.end) {
      if (starts_message(next_.begin) ? next_.width == row_.width : next_.items > 2 && next_has_the_shape())
        return margin.substr(0, margin.size() - (row_.begin - next_.begin));
    }
    return margin;
  }

  /// Whether a row of this row's shape stands right after the margin.
  bool adjoins(std::size_t position) {
    const std::size_t marks = text_.substr(position, longest_margin)
                                  .find_first_not_of(&notation_ == &escaped_notation ? " \t\"'+" : " \t\"',:");
    if (marks == std::string_view::npos) return false;
    position += marks;
    if (text_.substr(position, 2) == "b'" || text_.substr(position, 2) == "b\"") position += 2;
    if (!read_row(position, &row_, next_) || !next_has_the_shape()) return false;
    // One item before a word is more likely a number of that line's own.
    if (next_.items > 1 || octets_in(next_) >= octets_of_long_row || !next_runs_into_words()) return true;
    // "Dec" and "added" are hex too.
    const std::string_view item = text_.substr(next_.begin, next_.end - next_.begin);
    const bool is_word = item.size() > 2 && std::none_of(item.begin(), item.end(), is_digit);
    return row_.items == 1 && !next_.glued && !is_digits(item, 1, 8) && !is_word;
  }

  bool next_runs_into_words() const { return next_.glued || !leading_word(without_joiners(trailer_of(next_))).empty(); }

  bool next_has_the_shape() const {
    if (row_.items == 1) return next_.items == 1;
    if (next_.items == 1) return next_.width <= row_.width;
    const bool is_time = next_.items <= 3 && next_.separator == ':' && has_word(trailer_of(next_));
    return next_.width == row_.width && next_.separator == row_.separator && !is_time;
  }

  enum class Found : std::uint8_t { nothing, same_shape, another_long_row };

  Found find_on_line(std::size_t begin, std::size_t end) {
    for (; find_row(begin, end, next_); begin = next_.end) {
      if (next_.items > 2 && next_has_the_shape()) return Found::same_shape;
      if (octets_in(next_) >= octets_of_long_row) return Found::another_long_row;
    }
    return Found::nothing;
  }

  bool take_below(std::string_view margin, bool repeats, bool in_place) {
    const std::string_view next_margin = margin_before(text_, next_.begin);
    const std::string_view next_offset = offset_in(next_margin);
    if (offsets_agree(offset_in(margin), next_offset, repeats)) return take_next(Seam::none, true);
    if (starts_from_zero(next_offset) && (next_offset.size() > 2 || next_offset != offset_in(margin))) return false;
    if (repeats || (base_ != 0 && !next_offset.empty()) || (in_place && skips_lines(margin, next_margin))) {
      run_.ending = OctetRun::Ending::broken;
      return false;
    }
    const Seam seam = std::max(seam_below(margin, next_margin, in_place), in_place ? Seam::regular : Seam::irregular);
    if (seam == Seam::loose && &notation_ == &array_notation && trailer_of(row_).empty())
      run_.parts.back().glued = true;
    above_size_ = row_.end - row_.begin;
    // Any word reads as base64, so it joins only where its shape speaks for it.
    return (seam != Seam::loose || &notation_ != &base64_notation) && take_next(seam, true);
  }

  /// What the shapes of two rows say, where no offsets do.
  Seam seam_below(std::string_view margin, std::string_view next_margin, bool in_place) const {
    const std::string_view trailer = trailer_of(row_);
    const std::string_view ending = without_joiners(trailer);
    const std::string_view offset = offset_in(margin);
    const bool has_offsets = run_.is_dump
                                 ? !offset.empty()
                                 : offset.size() > 2 && starts_from_zero(offset) && offset != offset_in(next_margin);
    if (has_offsets || shifted_ || row_.glued || is_omission(ending) ||
        (!ending.empty() && !without_joiners(trailer_of(next_)).starts_with(ending[0])))
      return Seam::loose;
    if (&notation_ == &array_notation) {
      // A wrap may have split a number.
      const bool apart = trailer.starts_with(',') || (in_place && trim(next_margin).ends_with(',')) ||
                         (row_.separator == ' ' && (!trailer.empty() || (in_place && next_margin.ends_with(' '))));
      if (!apart || starts_with_any(ending, "0123456789")) return Seam::loose;
    } else if (&notation_ != &escaped_notation) {
      // Only the last row is short, and the first if it has a label.
      const OctetRun::Part& part = run_.parts.back();
      const bool was_full = part.seam == Seam::loose || !part.starts_line || row_.end - row_.begin + 1 >= above_size_;
      // A paste's first line has lost its indent.
      const std::size_t indent = row_.begin == margin.size() ? next_margin.find_first_not_of(' ') : 0;
      const bool fits = next_margin.size() - std::min(indent, next_margin.size()) + next_.end - next_.begin <=
                        margin.size() + row_.end - row_.begin + 2;
      if (!was_full || !fits) return row_.items > 1 ? Seam::irregular : Seam::loose;
    }
    return ending.empty() && next_runs_into_words() ? Seam::irregular : Seam::regular;
  }

  /// Whether the offsets are as far apart as the row is long. The rows that a `*` stands for are added.
  bool offsets_agree(std::string_view offset, std::string_view next, bool repeats) {
    const std::size_t size = octets_in(row_);
    if (offset.size() < 2 || next.size() < offset.size() || size < 2) return false;
    for (const int base : {16, 8, 10}) {
      const std::size_t step = base_ == 0 || base == base_ ? step_between(offset, next, base).value_or(0) : 0;
      const bool repeated = repeats && step > size && step % size == 0 && step - size <= repeats_left_;
      // Only od counts in octal, with seven digits.
      if ((base == 8 && offset.size() != 7) || (step != size && !repeated)) continue;
      // Unless they are addresses, they count whole rows. Line numbers and octets seldom do.
      if (offset.size() < shortest_address && step_between("0", offset, base).value_or(0) % size != 0) continue;
      repeats_left_ -= step - size;
      for (std::size_t i = size; i < step; ++i) {
        run_.octets.push_back(run_.octets[run_.octets.size() - size]);
        run_.places.push_back(run_.places.back());
      }
      // Eight apart is the same in hex and in decimal.
      if (step_between(offset, next, base == 16 ? 10 : 16) != step) base_ = base;
      return run_.is_dump = true;
    }
    return false;
  }

  /// For a line with only an offset, which gives the length.
  bool ends_at(std::string_view offset, std::string_view last, bool repeats) {
    if (offset.size() < shortest_address || last.size() != offset.size() || offset[0] != '0') return false;
    const auto fits = [&] {
      return step_between(offset, last, 16) == octets_in(row_) || offsets_agree(offset, last, repeats);
    };
    bool complete = fits();
    if (!complete && row_.width == 4 && octets_in(row_) >= 2 && run_.octets.back() == 0) {
      // The last 16-bit number was filled up.
      row_.symbols.resize(row_.symbols.size() - 2);
      complete = fits();
      if (complete) run_.octets.pop_back();
    }
    if (complete) run_.parts.back().glued = false;
    run_.ending = complete ? OctetRun::Ending::complete : OctetRun::Ending::broken;
    return true;
  }

  std::string_view text_;
  const Notation& notation_;
  OctetRun run_;
  /// The last row of the run, and the one that may come next.
  Row row_;
  Row next_;
  std::size_t above_size_ = 0;
  /// Whether this row or the next starts later than its line's margin ends.
  bool shifted_ = false;
  /// Symbols that make no whole octet yet, and where they start.
  unsigned bits_ = 0;
  unsigned spare_bits_ = 0;
  std::size_t place_ = 0;
  /// Of the offsets, once they have shown it.
  int base_ = 0;
  /// The octets that `*` may still stand for, or a small text could ask for megabytes.
  std::size_t repeats_left_ = text_.size() + 1024;
};

}  // namespace

void read_runs(std::string_view text, const Notation& notation, std::span<const TextRange> taken,
               const std::function<void(const OctetRun&)>& take) {
  RunReader reader(text, notation);
  std::size_t position = 0;
  for (const TextRange& range : taken) position = std::max(reader.read_all(position, range.begin, take), range.end);
  reader.read_all(position, text.size(), take);
}

}  // namespace sidf::finder

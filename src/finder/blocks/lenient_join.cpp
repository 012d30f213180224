// The one rule by which damaged rows are put together again. Only a tag can confirm its result.
#include "base/text.hpp"
#include "finder/blocks/block.hpp"
#include "finder/blocks/margin.hpp"
#include "finder/readers/nas_message.hpp"

namespace sidf::finder {
namespace {

constexpr std::size_t longest_joined_row = 4096;
constexpr std::size_t fewest_octets_before_a_word = 4;
constexpr int most_strays = 2;

/// Whether the `count` octets at the end of `row` are more likely a word of a stray line, such as the `20` of `20 UEs`.
bool is_stray(std::string_view text, const Row& row, std::size_t count) {
  const std::string_view rest = text.substr(row.end);
  return count < fewest_octets_before_a_word && !leading_word(rest.substr(rest.starts_with(' ') ? 1 : 0)).empty();
}

std::size_t blanks_ending(std::string_view text) { return text.size() - (text.find_last_not_of(' ') + 1); }

class LenientJoin {
 public:
  LenientJoin(std::string_view text, Block& block)
      : text_(text),
        block_(block),
        notation_(*block.notation),
        shape_(block.shape.separator == 0 && block.notation == &hex_notation ? nullptr : &block.shape),
        margin_(margin_before(text, block.rows.back().begin)),
        last_row_(rest_of_line(text, block.rows.back().begin, longest_joined_row)) {}

  void run(const std::function<bool(const Block&)>& wants_more) {
    for (std::size_t begin = block_.rows.back().begin + last_row_.size() + 1; begin < text_.size();) {
      const std::string_view line = rest_of_line(text_, begin, longest_joined_row);
      if (strays_ > most_strays || last_row_.size() >= longest_joined_row || !wants_more(block_) || !take(line)) return;
      begin += line.size() + 1;
    }
  }

 private:
  /// Gives false if the line starts something new, which the joined rows must not hide.
  bool take(std::string_view line) {
    if (line.find("suci-") != npos) return false;
    const SharedMargin shared = shared_margin(margin_, line);
    std::string_view body = line.substr(shared.size);
    // If the row above has lost its offset, this line's offset is no part of the shared margin. So `0010` is taken off
    // `0010  54 76` here.
    const std::string_view offset = offset_of_row(body, notation_);
    if (!offset.empty()) body.remove_prefix(place_in(body, offset) + offset.size());
    const bool has_offset = !offset.empty() || (shared.unmatched.empty() && !padded_offset_in(margin_).empty());
    ++strays_;
    if (time_size(body) != 0) return true;

    const std::string_view text = text_.substr(0, place_in(text_, body) + body.size());
    Row row;
    const bool is_row =
        read_row_at(text, notation_, skip_joiners(text, block_.shape, place_in(text, body)), shape_, row) &&
        (has_offset || !is_stray(text, row, row.octets.size()));
    // A row that starts an identity usually starts another SUCI. It belongs to this block if the block ends in a
    // length, as when `01 02 f8 39` follows `7e 00 41 79 00 35`.
    const bool announced = block_.octets.size() > 1 && block_.octets.end()[-2] == 0 && starts_suci_octets(row.octets);
    if (is_row && !announced && starts_contents(row.octets)) return false;

    // If more blanks follow the margin than in the line above, the wrap fell between two items, as in `7e 00` above
    // ` 41 79`. The blank must then be put back.
    const std::string_view margin_above = margin_.substr(0, margin_.size() - shared.unmatched.size());
    const bool apart = blanks_ending(line.substr(0, shared.size)) > blanks_ending(margin_above);
    if (!has_offset && unwrap(body, apart)) {
      strays_ = has_word(body) ? 0 : strays_;
    } else if (is_row) {
      // An item that was cut or masked, as in `114, 3>`, may be part of the MCC or MNC, which no tag covers.
      if (block_.ragged && !trim(rest_of_line(text_, block_.rows.back().end)).empty()) return false;
      if (strays_ > 1 || !shared.unmatched.empty() || block_.last_repair == 0)
        block_.last_repair = block_.octets.size();
      if (!offset.empty()) margin_ = margin_before(text, row.begin);
      block_.append(row);
      last_row_ = text.substr(row.begin);
      strays_ = 0;
    }
    return true;
  }

  /// Adds `body` to the text of the last row, and reads that row again, since a wrap may have split an item. Gives
  /// false if `body` has a word and the row does not grow by it. Base64 needs none of this, as its rows may end
  /// anywhere.
  bool unwrap(std::string_view body, bool apart) {
    Block::RowPlace& last = block_.rows.back();
    const std::string longer = concat(last_row_, apart ? " " : "", body);
    Row row;
    if (&notation_ == &base64_notation || !read_row_at(longer, notation_, 0, shape_, row) ||
        (row.end <= last_row_.size() && has_word(body)) ||
        is_stray(longer, row, last.first_octet + row.octets.size() - block_.octets.size()))
      return false;
    block_.last_repair = block_.octets.size();
    block_.octets.resize(last.first_octet);
    append(block_.octets, row.octets);
    block_.places.resize(block_.octets.size(), place_in(text_, body));
    block_.ragged = row.ragged;
    if (row.end > last_row_.size()) last.end = place_in(text_, body) + body.size() - (longer.size() - row.end);
    last_row_ = longer;
    return true;
  }

  std::string_view text_;
  Block& block_;
  const Notation& notation_;
  /// The shape in which further rows are read. It is null if the block is too short to show one.
  const RowShape* shape_;
  std::string_view margin_;
  /// The last row's text up to the end of its line, with what has been added to it.
  std::string last_row_;
  /// The lines that have been looked at since the last one that gave octets.
  int strays_ = 0;
};

}  // namespace

Block join_leniently(std::string_view text, Block block, const std::function<bool(const Block&)>& wants_more) {
  LenientJoin(text, block).run(wants_more);
  return block;
}

}  // namespace sidf::finder

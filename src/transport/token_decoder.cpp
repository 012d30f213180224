#include "transport/token_decoder.hpp"

#include <nghttp2/nghttp2.h>

#include <algorithm>
#include <optional>

#include "base/handle.hpp"

namespace sidf {
namespace {

constexpr std::size_t largest_frame = 16384;
// A coded token outside these sizes is not worth it, or not worth keeping.
constexpr std::size_t shortest_token = 200;
constexpr std::size_t longest_token = 1536;

/// Removes an HPACK integer (RFC 7541 5.1) of up to three octets.
std::optional<std::size_t> consume_integer(ByteView& block, unsigned prefix_bits) {
  if (block.empty()) return std::nullopt;
  const std::size_t prefix_limit = (std::size_t{1} << prefix_bits) - 1;
  std::size_t value = block[0] & prefix_limit;
  std::size_t size = 1;
  for (bool more = value == prefix_limit; more; ++size) {
    if (size == block.size() || size == 3) return std::nullopt;
    value += (std::size_t{block[size]} & 0x7f) << 7 * (size - 1);
    more = (block[size] & 0x80) != 0;
  }
  block = block.subspan(size);
  return value;
}

bool consume_string(ByteView& block) {
  const auto size = consume_integer(block, 7);
  if (!size || *size > block.size()) return false;
  block = block.subspan(*size);
  return true;
}

/// Removes one representation of RFC 7541 section 6.
bool consume_field(ByteView& block) {
  const unsigned first = block[0];
  const bool indexed = first >= 0x80;
  const bool table_size_update = (first & 0xe0) == 0x20;
  const auto index = consume_integer(block, indexed ? 7 : first >= 0x40 ? 6 : table_size_update ? 5 : 4);
  if (!index || indexed || table_size_update) return index.has_value();
  return (*index != 0 || consume_string(block)) && consume_string(block);
}

/// The field that is Authorization (static index 23), unindexed or never indexed, with a Huffman-coded value.
ByteView find_coded_token(ByteView block) {
  while (!block.empty()) {
    const ByteView start = block;
    if (!consume_field(block)) break;
    const ByteView field = start.first(start.size() - block.size());
    if (field.size() >= shortest_token && field.size() <= longest_token && (field[0] & 0xef) == 0x0f &&
        field[1] == 23 - 15 && field[2] >= 0x80)
      return field;
  }
  return {};
}

}  // namespace

ByteView TokenDecoder::process(ByteView input, Bytes& scratch) {
  scratch.clear();
  std::size_t copied = 0;
  for (std::size_t position = 0; position < input.size();) {
    if (octets_to_skip_ != 0) {
      const std::size_t skipped = std::min(octets_to_skip_, input.size() - position);
      octets_to_skip_ -= skipped;
      position += skipped;
      continue;
    }
    const std::size_t taken = std::min(frame_header_size - frame_header_filled_, input.size() - position);
    std::copy_n(&input[position], taken, &frame_header_[frame_header_filled_]);
    position += taken;
    frame_header_filled_ = (frame_header_filled_ + taken) % frame_header_size;
    if (frame_header_filled_ != 0) break;
    const auto& header = frame_header_;
    const std::size_t length = octets_to_skip_ = std::size_t{header[0]} << 16 | std::size_t{header[1]} << 8 | header[2];

    const bool plain_headers =
        header[3] == NGHTTP2_HEADERS && (header[4] & ~NGHTTP2_FLAG_END_STREAM) == NGHTTP2_FLAG_END_HEADERS;
    const bool whole = taken == frame_header_size && length <= input.size() - position;
    if (!plain_headers || !whole || length < shortest_token || length > largest_frame / 2) continue;
    const ByteView field = find_coded_token(input.subspan(position, length));
    if (field.empty() || !decode(field)) continue;

    const auto field_start = static_cast<std::size_t>(field.data() - input.data());
    const std::size_t header_start = scratch.size() + (position - frame_header_size - copied);
    const std::size_t new_length = length - field.size() + plain_field_.size();
    append(scratch, input.subspan(copied, field_start - copied));
    scratch[header_start + 1] = static_cast<std::uint8_t>(new_length >> 8);
    scratch[header_start + 2] = static_cast<std::uint8_t>(new_length);
    append(scratch, plain_field_);
    copied = field_start + field.size();
  }
  if (copied == 0) return input;
  append(scratch, input.subspan(copied));
  return scratch;
}

bool TokenDecoder::decode(ByteView coded_field) {
  if (as_text(coded_field) == as_text(coded_field_)) return true;
  nghttp2_hd_inflater* created = nullptr;
  if (nghttp2_hd_inflate_new(&created) != 0) return false;
  const Handle<nghttp2_hd_inflater, nghttp2_hd_inflate_del> inflater(created);
  nghttp2_nv field{};
  int flags = 0;
  if (nghttp2_hd_inflate_hd2(created, &field, &flags, coded_field.data(), coded_field.size(), 1) !=
          std::ssize(coded_field) ||
      (flags & NGHTTP2_HD_INFLATE_EMIT) == 0 || field.valuelen < 255) {
    return false;
  }
  // From 255 octets on, the length takes a full prefix and two more octets.
  const std::size_t excess = field.valuelen - 0x7f;
  plain_field_ = {coded_field[0], coded_field[1], 0x7f, static_cast<std::uint8_t>(excess | 0x80),
                  static_cast<std::uint8_t>(excess >> 7)};
  append(plain_field_, {field.value, field.valuelen});
  coded_field_.assign(coded_field.begin(), coded_field.end());
  return true;
}

}  // namespace sidf

#include "finder/input/file_kind.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace sidf::finder {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t magic_size = 4;
constexpr std::size_t tar_checksum_offset = 148;
constexpr std::size_t tar_magic_offset = 257;
constexpr std::size_t tar_magic_size = 8;

bool is_tar(std::string_view head) {
  if (head.size() < tar_magic_offset + tar_magic_size) return false;
  const std::string_view magic = head.substr(tar_magic_offset, tar_magic_size);
  // The first is POSIX's, and the second GNU's.
  if (magic.starts_with("ustar\0"sv) || magic == "ustar  \0"sv) return true;
  // A volume label and the old V7 format have no magic. Their checksum is six octal digits, a NUL and a space.
  const std::string_view checksum = head.substr(tar_checksum_offset, 8);
  return checksum.find_first_not_of("01234567") == 6 && checksum.ends_with("\0 "sv);
}

}  // namespace

FileKind file_kind(ByteView head) {
  const std::string_view text = as_text(head);
  if (is_capture(head)) return FileKind::capture;
  if (!decompressor_for(head).empty()) return FileKind::compressed;
  if (text.starts_with("PK\x03\x04")) return FileKind::zip;
  if (is_tar(text)) return FileKind::tar;
  if (text.starts_with("7z\xbc\xaf") || text.starts_with("Rar!\x1a") || text.starts_with("PK\x07\x08"))
    return FileKind::other_archive;
  return FileKind::text;
}

bool shows_file_kind(ByteView head) {
  const bool has_line_end = as_text(head).find('\n') != std::string_view::npos;
  return head.size() >= tar_magic_offset + tar_magic_size || (head.size() >= magic_size && has_line_end) ||
         pcap_link_type(head).has_value();
}

bool is_capture(ByteView head) {
  // The first is pcapng's. The rest are pcap's in both byte orders: with microseconds, with nanoseconds, and as
  // modified by Alexey Kuznetzov's libpcap.
  constexpr std::array<std::string_view, 7> magics = {"\n\r\r\n",         "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1",
                                                      "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1", "\xa1\xb2\xcd\x34",
                                                      "\x34\xcd\xb2\xa1"};
  return std::find(magics.begin(), magics.end(), as_text(head).substr(0, magic_size)) != magics.end();
}

std::optional<std::uint32_t> pcap_link_type(ByteView head) {
  constexpr std::size_t header_size = 24;
  if (head.size() < header_size || !is_capture(head) || head[0] == '\n') return std::nullopt;
  return head[0] == 0xa1 ? std::uint32_t{head[22]} << 8 | head[23] : std::uint32_t{head[21]} << 8 | head[20];
}

std::string_view decompressor_for(ByteView head) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> programs = {{
      {"\x1f\x8b", "gzip"},
      {"\x28\xb5\x2f\xfd", "zstd"},
      {"\x50\x2a\x4d\x18", "zstd"},  // as pzstd writes it
      {"\x04\x22\x4d\x18", "lz4"},
      {"\x02\x21\x4c\x18", "lz4"},  // its legacy format
      {"\xfd\x37zX", "xz"},
      {"\x5d\x00\x00"sv, "xz"},  // .lzma
      {"BZh", "bzip2"},
  }};
  for (const auto& [magic, program] : programs) {
    if (as_text(head).starts_with(magic)) return program;
  }
  return {};
}

}  // namespace sidf::finder

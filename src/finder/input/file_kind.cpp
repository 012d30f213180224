#include "finder/input/file_kind.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace sidf::finder {

bool is_capture(ByteView head) {
  // pcapng, then pcap in both byte orders: with microseconds, with nanoseconds, and Kuznetzov's.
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
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> programs = {{{"\x1f\x8b", "gzip"},
                                                                                      {"\x28\xb5\x2f\xfd", "zstd"},
                                                                                      {"\x04\x22\x4d\x18", "lz4"},
                                                                                      {"\xfd\x37zX", "xz"},
                                                                                      {"BZh", "bzip2"}}};
  for (const auto& [magic, program] : programs) {
    if (as_text(head).starts_with(magic)) return program;
  }
  return {};
}

}  // namespace sidf::finder

#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/bytes.hpp"

// What a file is, going by its `head`, which is its first octets. A file's name is never looked at.
namespace sidf::finder {

enum class FileKind : std::uint8_t {
  /// Whatever is none of the others.
  text,
  capture,
  compressed,
  tar,
  zip,
  /// A 7z or RAR archive, or the first part of a split zip. We recognise these only to say that they are not read.
  other_archive
};

FileKind file_kind(ByteView head);

/// Whether `head` is long enough for file_kind. A tar archive takes 265 octets to recognise, but one line of a log or
/// the header of a capture is enough, so that a pipe that is written slowly is not kept waiting.
bool shows_file_kind(ByteView head);

/// Whether the file is a pcap or a pcapng.
bool is_capture(ByteView head);

/// The link type in a pcap's header. Empty for pcapng, where each interface has its own.
std::optional<std::uint32_t> pcap_link_type(ByteView head);

/// The program that decompresses the file when given `-dc`, such as "gzip". Empty if the file is not compressed.
std::string_view decompressor_for(ByteView head);

}  // namespace sidf::finder

#pragma once

#include "support/process.hpp"
#include "support/samples.hpp"

namespace sidf::test {

inline constexpr const char* finder_inputs = SIDF_SOURCE_DIR "/tests/finder/inputs/";
inline constexpr const char* registrations_capture = SIDF_SOURCE_DIR "/tests/finder/inputs/registrations.pcap";

/// A frame of stream 1.
inline std::string http2_frame(char type, char flags, const std::string& payload) {
  const auto octet = [](std::size_t value) { return static_cast<char>(value); };
  return std::string{0, octet(payload.size() >> 8), octet(payload.size()), type, flags, 0, 0, 0, 1} + payload;
}

/// The headers of a POST of JSON, whose path has fewer than 127 octets.
inline std::string http2_post(const std::string& path) {
  return http2_frame(1, 4,
                     "\x83\x86\x04" + (static_cast<char>(path.size()) + path) +
                         "\x0f\x10\x10"
                         "application/json");
}

/// Writes a capture with these payloads, under the headers that text2pcap's flag gives, and gives its path.
inline std::string capture_of(const Folder& folder, const char* headers, const std::vector<std::string>& payloads) {
  std::string dump;
  for (const std::string& payload : payloads) {
    dump += "0000";
    for (const char octet : payload) dump += " " + to_hex(as_bytes({&octet, 1}));
    dump += "\n";
  }
  folder.write("payloads", dump);
  folder.shell(concat("text2pcap -q ", headers, " payloads made.pcapng 2>&1"));
  return folder.path("made.pcapng");
}

}  // namespace sidf::test

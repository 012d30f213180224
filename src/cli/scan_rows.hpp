#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "cli/command_keys.hpp"
#include "finder/sighting.hpp"

// The three ways in which `scan` prints each SUCI: as a row, as JSON, and within the text that held it.
namespace sidf::cli {

/// The log or capture that is being scanned.
struct ScannedFile {
  /// Safe to print.
  std::string name;
  bool is_capture = false;

  /// Such as "amf.log:12" or "n2.pcap:frame 3".
  std::string place(const finder::Finding& finding) const;
};

/// The SUCIs of one stretch of a file. `items[i]` is the result of opening `findings[i]`.
struct OpenedSucis {
  const ScannedFile& file;
  const CommandKeys& keys;
  std::span<const finder::Finding> findings;
  std::span<const Deconcealment> items;
};

/// A line for each SUCI, with its place, its text, and its SUPI or the reason why it has none.
std::string scan_rows(const OpenedSucis& sucis);

/// A line with a JSON object for each SUCI.
std::string scan_json_rows(const OpenedSucis& sucis);

/// `text`, in which the SUCIs were found, with the SUPI after each that opened. Refusals are appended to `notices`.
std::string annotated_text(const OpenedSucis& sucis, std::string_view text, std::string& notices);

}  // namespace sidf::cli

#pragma once

#include <cstdint>
#include <sidf/result.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sidf {

/// Numbered as in the service string and the NAI.
enum class SupiType : std::uint8_t { imsi = 0, network_specific = 1, gli = 2, gci = 3 };

enum class SuciForm : std::uint8_t { service_string, nai, nas_hex };

/// A PLMN (`mcc` and `mnc`) or a `realm`; the rest is empty.
struct HomeNetwork {
  std::string mcc;
  std::string mnc;
  std::string realm;

  bool operator==(const HomeNetwork&) const = default;
};

/// A home network whose SUCIs are accepted. No routing indicators means any.
struct ServedNetwork {
  HomeNetwork network;
  std::vector<std::string> routing_indicators;
};

struct Suci {
  SupiType supi_type = SupiType::imsi;
  HomeNetwork home_network;
  /// The network identifier of a non-public network, in hex. Only the NAI form carries it.
  std::string nid;
  std::string routing_indicator = "0";
  std::uint8_t scheme = 0;
  std::uint8_t key_id = 0;
  /// Under the null scheme: the MSIN in BCD, or the username.
  std::vector<std::uint8_t> output;
  /// The text had half an octet, or NAI parts of the wrong size. No key opens such an output.
  bool output_misaligned = false;

  bool operator==(const Suci&) const = default;
};

/// Reads any of the three forms. `served` only settles what the text leaves open: where a realm with
/// hyphens ends, and how long the MNC of a NAI is.
SIDF_EXPORT Result<Suci> parse_suci(std::string_view text, std::span<const ServedNetwork> served = {});

/// Fails when a field is out of range, or the form cannot hold the output.
SIDF_EXPORT Result<std::string> format_suci(const Suci& suci, SuciForm form);

}  // namespace sidf

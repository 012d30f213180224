#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "http/message.hpp"

// What the gateway reads and changes in the UDM's Nudm_UEAuthentication traffic.
namespace sidf {

struct UeauPath {
  /// All that precedes the SUCI's segment, an apiRoot's prefix included.
  std::string start;
  /// Percent-decoded.
  std::string suci;
  /// All that follows the SUCI's segment.
  std::string rest;
};

/// Empty unless the path is `.../nudm-ueau/v1/{supiOrSuci}...` with a SUCI, good or bad, in that segment.
std::optional<UeauPath> find_suci_in_path(std::string_view path);

std::string path_with_supi(const UeauPath& path, std::string_view supi);

/// Puts the SUPI into the path, and asks for an answer that is not compressed, so that it can be rewritten.
void rewrite_request(Message& request, const UeauPath& path, std::string_view supi);

/// A 200 gains the SUPI. An answer other than 2xx loses it, since the UDM did not serve that caller.
void rewrite_answer(int status, Message& answer, const UeauPath& path, std::string_view supi);

/// Adds the member `supi` to a JSON object that lacks it, and leaves every other octet as it is.
/// False if there was nothing to do.
bool add_supi_member(std::string& body, std::string_view supi);

}  // namespace sidf

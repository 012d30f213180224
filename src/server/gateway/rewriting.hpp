#pragma once

#include <string>
#include <string_view>

#include "server/gateway/ueau_path.hpp"
#include "server/http/message.hpp"

// What the gateway changes in a request whose SUCI it has opened, and in the answer to that request.
namespace sidf::server {

/// Puts the SUPI into the path, and asks for an answer that is not compressed, so that it can be read.
void rewrite_request(Message& request, const UeauPath& path, std::string_view supi);

/// Gives an authentication result what the UDM would have taken from the SUCI (TS 29.503 6.3.6): `supi`, unless the UDM
/// names one itself, and `routingId` if `akmaInd` is true. If the body is no such result, this changes nothing and
/// returns false.
bool complete_result(Message& answer, std::string_view supi, std::string_view routing_indicator);

/// Replaces an answer of 300 or above by one in our own words. It keeps the UDM's status, and those members and headers
/// that a caller acts on.
///
/// The UDM did not serve this caller, so nothing of the SUPI may show. A value is dropped if it looks like anyone's
/// SUPI. Searching for the real one would be worse: a caller could send guesses for the UDM's error to repeat, and see
/// which of them goes missing.
Message reworded_refusal(int status, const Message& answer, const UeauPath& path);

}  // namespace sidf::server

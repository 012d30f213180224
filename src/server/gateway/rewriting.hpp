#pragma once

#include <string>
#include <string_view>

#include "server/gateway/ueau_path.hpp"
#include "server/http/message.hpp"

// What the gateway changes in a request whose SUCI it has opened, and in the answer.
namespace sidf::server {

/// Puts the SUPI into the path, and asks for an answer that is not compressed, so that it can be read.
void rewrite_request(Message& request, const UeauPath& path, std::string_view supi);

/// Adds the member `supi` if it is missing, and leaves every other octet as it is. False, with nothing changed, unless
/// the body is an authentication result.
bool complete_result(Message& answer, std::string_view supi);

/// Our own words for an answer of 300 or above, with the UDM's status, its cause and the headers that a caller acts on.
/// The UDM did not serve this caller, so nothing of the SUPI may show. This is not told the SUPI: to search for it
/// would show which of the guesses that an error repeats is right.
Message reworded_refusal(int status, const Message& answer, const UeauPath& path);

}  // namespace sidf::server

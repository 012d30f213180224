#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "server/net/event_loop.hpp"
#include "suci/keys/key_set.hpp"

namespace sidf::server {

/// A new UUID of version 4, the form of an NF instance id.
std::string random_uuid();

/// Builds the NFProfile (TS 29.510) of a UDM that offers nudm-ueid alone, at `service`.
std::string nf_profile_json(const std::string& instance_id, std::string_view status, const Origin& service,
                            const KeySet& keys, const std::vector<std::string>& allowed_nf_types);

/// Reads the heartBeatTimer of a profile that the NRF sent back.
std::optional<Duration> heartbeat_interval_in(std::string_view profile);

}  // namespace sidf::server

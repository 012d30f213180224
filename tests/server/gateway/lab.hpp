#pragma once

#include "support/mock_server.hpp"
#include "support/server.hpp"

namespace sidf::test {

/// `more` holds further fields of `gateway`, each after a comma: `", timeout: 60"`.
inline std::string gateway_config(std::uint16_t upstream, const std::string& more = "", const char* scheme = "http",
                                  const char* host = "127.0.0.1") {
  return concat(lab_config(), "threads: 1\ngateway: {listen: 127.0.0.1:0, upstream: '", scheme, "://", host, ":",
                upstream, "'", more, "}\n");
}

inline std::string auth_data_path(std::string_view identity) {
  return concat("/nudm-ueau/v1/", identity, "/security-information/generate-auth-data");
}

inline MockReply plain_udm(const Http2Message& /*request*/) {
  return reply(200, R"({"authType":"5G_AKA"})", {{"content-length", "21"}});
}

}  // namespace sidf::test

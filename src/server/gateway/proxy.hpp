#pragma once

#include <atomic>

#include "server/config/config.hpp"
#include "server/http/http2_client.hpp"
#include "server/sbi/deconcealing_server.hpp"

namespace sidf::server {

/// What the workers of the gateway share.
struct Gateway {
  Gateway(const GatewaySettings& given, const ServerSettings& server)
      : settings(given), listener{server, server.limits.request_timeout + given.timeout} {}

  GatewaySettings settings;
  Http2Listener listener;
  /// False from a forwarded request that got no answer, until the upstream answers one or can be reached again.
  std::atomic<bool> upstream_up{true};
};

/// One worker's part of the gateway, with its own connections to the upstream.
class GatewayServer final : public DeconcealingServer {
 public:
  /// One client takes the ordinary requests, and one those for which a server may close the whole connection.
  static constexpr std::size_t clients = 2;

  GatewayServer(WorkerContext& context, Gateway& gateway);

 private:
  std::unique_ptr<Exchange> make_exchange() override;

  Gateway& gateway_;
  Http2Client upstream_;
  Http2Client upstream_for_unusual_;
};

}  // namespace sidf::server

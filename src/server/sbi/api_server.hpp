#pragma once

#include "server/sbi/deconcealing_server.hpp"
#include "server/sbi/router.hpp"

namespace sidf::server {

/// One worker's part of the sbi listener, which serves the API over HTTP/2.
class ApiServer final : public DeconcealingServer {
 public:
  ApiServer(WorkerContext& context, Http2Listener& listener, const Router& router)
      : DeconcealingServer(context, listener), router_(router) {}

 private:
  std::unique_ptr<Exchange> make_exchange() override;

  const Router& router_;
};

}  // namespace sidf::server

#pragma once

#include "api/router.hpp"
#include "service/service_server.hpp"

namespace sidf {

/// One worker's part of the sbi listener.
class SbiServer final : public ServiceServer {
 public:
  SbiServer(WorkerContext& context, Http2Listener& listener, const api::Router& router)
      : ServiceServer(context, listener), router_(router) {}

 private:
  std::unique_ptr<Exchange> make_exchange() override;

  const api::Router& router_;
};

}  // namespace sidf

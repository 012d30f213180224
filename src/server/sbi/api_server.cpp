#include "server/sbi/api_server.hpp"

namespace sidf::server {
namespace {

class ApiExchange final : public DeconcealingExchange {
 public:
  ApiExchange(WorkerContext& context, const Router& router)
      : DeconcealingExchange(context, context.counters.sbi_responses), router_(router) {}

 private:
  void on_header(HeaderView header) override { call_.head.take(header.name, header.value); }

  void on_head() override {
    if (!router_.admit(call_, context().snapshot->tokens.get(), caller_connection().caller))
      return send(call_.response);
    const bool health_check = call_.route == Route::health || call_.route == Route::readiness;
    if (connection().surplus() && !health_check) return on_refusal(Refusal::overloaded);
    accept_body(call_.body_limit);
  }

  void on_request() override {
    if (router_.start(call_, body(), *context().snapshot->keys))
      return deconceal(call_.items, call_.sucis,
                       {name_of(ListenerKind::sbi), &caller_connection().caller, call_.subject});
    send(call_.response);
    release();
  }

  void on_done() override {
    if (unrecorded) send_problem(audit_unwritable);
    if (!settled()) {
      Router::finish(call_);
      send(call_.response);
    }
    release();
  }

  void clear() override {
    DeconcealingExchange::clear();
    call_.head.clear();
    if (call_.items.capacity() > 1) call_ = {};
  }

  const Router& router_;
  Call call_;
};

}  // namespace

std::unique_ptr<Exchange> ApiServer::make_exchange() { return std::make_unique<ApiExchange>(context(), router_); }

}  // namespace sidf::server

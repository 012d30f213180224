#include "service/ops_handler.hpp"

#include <atomic>
#include <future>

#include "service/outcome_report.hpp"

namespace sidf {
namespace {

/// Shared with the worker, since the connection's thread may give up before the worker is done.
class OpsWork final : public Work {
 public:
  OpsWork(api::Route route, std::string request_body, SharedSnapshot keys)
      : body(std::move(request_body)), snapshot(std::move(keys)) {
    call.route = route;
  }

  /// False if the queue was full, or the time ran out.
  static bool run(const std::shared_ptr<OpsWork>& work, WorkerContext& worker, Duration timeout) {
    work->items = work->call.items;
    work->texts = work->call.sucis;
    std::future<bool> outcome = work->outcome_.get_future();
    worker.loop.post([work, &worker] {
      work->self_ = work;
      if (!worker.dispatcher.submit(work->client_, *work)) work->conclude(false);
    });
    if (outcome.wait_for(timeout) == std::future_status::ready) return outcome.get();
    work->given_up_ = true;
    return false;
  }

  api::Call call;
  std::string body;
  SharedSnapshot snapshot;

 private:
  bool abandoned() const override { return given_up_; }
  void on_done() override { conclude(true); }

  void conclude(bool done) {
    const auto last_use = std::move(self_);
    outcome_.set_value(done);
  }

  Dispatcher::Client client_;
  std::promise<bool> outcome_;
  std::atomic<bool> given_up_{false};
  std::shared_ptr<OpsWork> self_;
};

}  // namespace

Http1Handler make_ops_handler(const api::Router& router, std::function<SharedSnapshot()> snapshot,
                              std::function<WorkerContext&()> pick_worker, Duration work_timeout) {
  Http1Handler handler;
  handler.admit = [&router, snapshot](api::Call& call) {
    api::TokenMemo memo;
    if (router.admit(call, snapshot()->tokens.get(), memo)) return true;
    report_refusal(call.response.status, call.response.body);
    return false;
  };
  handler.serve = [&router, snapshot = std::move(snapshot), pick_worker = std::move(pick_worker), work_timeout](
                      api::Call& call, std::string body) {
    const auto work = std::make_shared<OpsWork>(call.route, std::move(body), snapshot());
    if (router.start(work->call, work->body, *work->snapshot->keys)) {
      if (!OpsWork::run(work, pick_worker(), work_timeout)) return call.response.set(api::congested);
      api::Router::finish(work->call);
    }
    call.response = std::move(work->call.response);
  };
  return handler;
}

}  // namespace sidf

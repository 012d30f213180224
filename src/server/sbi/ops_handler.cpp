#include "server/sbi/ops_handler.hpp"

#include <atomic>
#include <future>

namespace sidf::server {
namespace {

/// A request whose SUCIs a worker opens. The connection's thread and the worker both own it, since the thread may give
/// up before the worker is done.
class OpsWork final : public Work {
 public:
  /// Hands the work to the worker and waits for it. Returns false if the queue was full, or the time ran out.
  static bool run(const std::shared_ptr<OpsWork>& work, WorkerContext& worker, Duration timeout) {
    work->items = work->call.items;
    work->texts = work->call.sucis;
    work->requester = {name_of(ListenerKind::ops), &work->caller, work->call.subject};
    std::future<bool> outcome = work->outcome_.get_future();
    worker.loop.post([work, &worker] {
      work->self_ = work;
      if (!worker.dispatcher.submit(work->client_, *work)) work->conclude(false);
    });
    if (outcome.wait_for(timeout) == std::future_status::ready) return outcome.get();
    work->given_up_ = true;
    return false;
  }

  Caller caller;
  Call call;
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

class OpsExchange final : public Http1Exchange {
 public:
  OpsExchange(const OpsHandler& handler, const SocketAddress& peer) : handler_(handler) {
    work_->caller = Caller(peer, nullptr);
  }

 private:
  void on_header(std::string_view name, std::string_view value) override { work_->call.head.take(name, value); }

  std::optional<Admission> on_head(Response& response) override {
    constexpr std::size_t room_for_batch_results = std::size_t{512} * 1024;
    Call& call = work_->call;
    if (handler_.router.admit(call, handler_.snapshot()->tokens.get(), work_->caller))
      return Admission{call.body_limit, call.route == Route::deconceal_batch ? room_for_batch_results : 0};
    response = std::move(call.response);
    return std::nullopt;
  }

  void on_request(std::string body, Response& response) override {
    work_->body = std::move(body);
    work_->snapshot = handler_.snapshot();
    if (handler_.router.start(work_->call, work_->body, *work_->snapshot->keys)) {
      if (!OpsWork::run(work_, handler_.pick_worker(), handler_.work_timeout))
        return word_refusal(Refusal::overloaded, response);
      if (work_->unrecorded) return set_problem(response, audit_unwritable);
      Router::finish(work_->call);
    }
    response = std::move(work_->call.response);
  }

  const OpsHandler& handler_;
  std::shared_ptr<OpsWork> work_ = std::make_shared<OpsWork>();
};

}  // namespace

std::unique_ptr<Http1Exchange> OpsHandler::operator()(const SocketAddress& peer) const {
  return std::make_unique<OpsExchange>(*this, peer);
}

}  // namespace sidf::server

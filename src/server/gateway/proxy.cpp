#include "server/gateway/proxy.hpp"

#include <ctime>

#include "base/log.hpp"
#include "base/text.hpp"
#include "server/gateway/rewriting.hpp"

namespace sidf::server {
namespace {

constexpr std::size_t largest_forwarded_body = std::size_t{8} << 20;
constexpr Problem upstream_unreachable = {504, "TARGET_NF_NOT_REACHABLE", "the UDM behind this gateway did not answer"};
constexpr Problem answer_too_large = {502, "UNSPECIFIED_NF_FAILURE", "the UDM's answer is larger than 8 MiB"};
constexpr Problem tunnel_refused = {405, "METHOD_NOT_ALLOWED", "the gateway opens no tunnels"};
constexpr Problem path_ambiguous = {
    400, "INVALID_MSG_FORMAT",
    "around a SUCI, the path must have no empty or dot segment, escape, special character or other API's name"};
constexpr Problem no_result = {502, "UNSPECIFIED_NF_FAILURE", "the upstream's answer is no authentication result"};

/// Whether a server may close the whole connection over this request, as nginx does for trailers and for a header of
/// more than 8 KiB. Such requests get connections of their own, so that they cost the ordinary ones nothing.
bool is_unusual(const Message& request) {
  constexpr std::size_t largest_usual_head = std::size_t{8} << 10;
  std::size_t head_size = 0;
  for (const Header& header : request.headers) head_size += field_size({header.name, header.value});
  return head_size > largest_usual_head || !request.trailers.empty();
}

Http2Client upstream_client(WorkerContext& context, const PeerSettings& upstream) {
  return {context.loop, upstream.origin, [&context] { return context.snapshot->upstream_tls; }, upstream.ping_interval};
}

/// One request through the gateway. If its path has a SUCI, it is deconcealed before it is forwarded, and the answer
/// is rewritten. Any other request and its answer pass unchanged.
class GatewayExchange final : public DeconcealingExchange {
 public:
  GatewayExchange(WorkerContext& context, Gateway& gateway, Http2Client& upstream, Http2Client& upstream_for_unusual)
      : DeconcealingExchange(context, context.counters.gateway_responses),
        gateway_(gateway),
        upstream_(upstream),
        upstream_for_unusual_(upstream_for_unusual) {}

 private:
  void on_header(HeaderView header) override {
    (head_complete_ ? request_.trailers : request_.headers).emplace_back(header);
  }

  void on_head() override {
    head_complete_ = true;
    if (request_.find(":path") == nullptr || request_.find(":scheme") == nullptr) return send_problem(tunnel_refused);
    if (connection().surplus()) return on_refusal(Refusal::overloaded);
    ueau_ = find_suci_in_path(*request_.find(":path"));
    if (ueau_) {
      if (!admit_token()) return;
      if (ueau_->target == UeauPath::Target::ambiguous) return send_problem(path_ambiguous);
      // The SUCI stays closed for other methods: the resources have none, and a server may answer TRACE for anyone.
      const std::string& method = *request_.find(":method");
      if (ueau_->target != UeauPath::Target::suci_resource || (method != "POST" && method != "GET")) ueau_.reset();
    }
    accept_body(largest_forwarded_body);
  }

  /// Checks the caller's token, if the gateway asks for tokens. When this returns false, it has sent the refusal.
  bool admit_token() {
    TokenVerifier* tokens = context().snapshot->gateway_tokens.get();
    if (tokens == nullptr) return true;
    Caller& caller = caller_connection().caller;
    const std::string* authorization = request_.find("authorization");
    const auto refusal =
        tokens->check(authorization != nullptr ? *authorization : std::string_view(), std::time(nullptr), caller);
    if (!refusal) {
      subject_ = caller.last_token.grant.subject;
      return true;
    }
    const std::string* authority = request_.find(":authority");
    refuse_token(token_refusal_, *refusal, caller, concat(authority != nullptr ? *authority : "", ueau_->prefix));
    send(token_refusal_);
    return false;
  }

  void on_request() override {
    if (!ueau_) return forward();
    suci_ = ueau_->suci;
    resolve(*context().snapshot->keys, suci_, item_);
    deconceal({&item_, 1}, {&suci_, 1}, {"gateway", &caller_connection().caller, subject_});
  }

  void on_done() override {
    if (settled()) return release();
    if (unrecorded) return end_with(audit_unwritable);
    if (item_.fault) {
      Problem problem = problem_for(*item_.fault);
      if (!problem.parameter.empty()) problem.parameter = "{supiOrSuci}";
      return end_with(problem);
    }
    rewrite_request(request_, *ueau_, item_.supi);
    forward();
  }

  void forward() {
    const Limits& limits = gateway_.listener.limits;
    if (upstream_.in_flight() + upstream_for_unusual_.in_flight() >= limits.streams + limits.queue)
      return end_overloaded();
    *request_.find(":scheme") = upstream_.origin().scheme();
    request_.body = std::exchange(body(), {});
    client_ = is_unusual(request_) ? &upstream_for_unusual_ : &upstream_;
    forwarded_ = &client_->send({std::move(request_), gateway_.settings.timeout,
                                 [this](int status, Message response) { relay(status, std::move(response)); },
                                 [this](std::string_view reason) { on_upstream_failure(reason); },
                                 [this](std::size_t size) { return may_keep(size); }});
  }

  void on_abandoned() override {
    if (forwarded_ != nullptr) client_->cancel(*forwarded_);
  }

  bool may_keep(std::size_t size) {
    response_size_ += size;
    out_of_memory_ = !answer_is_too_large() && !reserve(size);
    return !answer_is_too_large() && !out_of_memory_;
  }

  bool answer_is_too_large() const { return response_size_ > largest_forwarded_body + max_header_list_size; }

  void relay(int status, Message response) {
    forwarded_ = nullptr;
    context().counters.upstream_answers.add();
    if (!gateway_.upstream_up.load(std::memory_order_relaxed)) gateway_.upstream_up = true;
    // Only a result shows that the UDM served this caller. Any other success may come from a sign-in page or another
    // route, which serves anyone and may repeat the path with the SUPI in it.
    if (ueau_ && status < 300 && !complete_result(response, item_.supi, item_.suci.routing_indicator)) {
      warn(concat("its answer to a SUCI has status ", status, ", but is no authentication result"));
      return end_with(no_result);
    }
    response_ = ueau_ && status >= 300 ? reworded_refusal(status, response, *ueau_) : std::move(response);
    if (!settled()) count_status(status);
    respond(to_fields(response_.headers), {response_.body, response_.trailers});
    release();
  }

  void on_upstream_failure(std::string_view reason) {
    forwarded_ = nullptr;
    if (reason == Http2Client::cancelled) return release();
    if (answer_is_too_large()) return end_with(answer_too_large);
    if (out_of_memory_) return end_overloaded();
    warn(reason);
    context().counters.upstream_failures.add();
    gateway_.upstream_up = false;
    upstream_.await_return([&up = gateway_.upstream_up] { up = true; });
    end_with(upstream_unreachable);
  }

  void warn(std::string_view what) const {
    static log::Throttle warnings;
    warnings.write(log::Level::warn, [&] { return concat("upstream ", upstream_.origin().text(), ": ", what); });
  }

  void end_with(const Problem& problem) {
    send_problem(problem);
    release();
  }

  void end_overloaded() {
    on_refusal(Refusal::overloaded);
    release();
  }

  void clear() override {
    DeconcealingExchange::clear();
    request_ = {};
    response_ = {};
    ueau_.reset();
    subject_.clear();
    head_complete_ = false;
    response_size_ = 0;
    out_of_memory_ = false;
  }

  Gateway& gateway_;
  Http2Client& upstream_;
  Http2Client& upstream_for_unusual_;
  Message request_;
  Message response_;
  bool head_complete_ = false;
  /// This is set only if the request has a SUCI that is to be opened.
  std::optional<UeauPath> ueau_;
  std::string subject_;
  Response token_refusal_;
  std::string_view suci_;
  Deconcealment item_;
  /// The request while it waits for the UDM, and the client that has it.
  ClientStream* forwarded_ = nullptr;
  Http2Client* client_ = nullptr;
  std::size_t response_size_ = 0;
  bool out_of_memory_ = false;
};

}  // namespace

GatewayServer::GatewayServer(WorkerContext& context, Gateway& gateway)
    : DeconcealingServer(context, gateway.listener),
      gateway_(gateway),
      upstream_(upstream_client(context, gateway.settings.upstream)),
      upstream_for_unusual_(upstream_client(context, gateway.settings.upstream)) {}

std::unique_ptr<Exchange> GatewayServer::make_exchange() {
  return std::make_unique<GatewayExchange>(context(), gateway_, upstream_, upstream_for_unusual_);
}

}  // namespace sidf::server

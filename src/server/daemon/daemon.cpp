#include "server/daemon/daemon.hpp"

#include <algorithm>
#include <csignal>
#include <system_error>

#include "base/cpus.hpp"
#include "base/errors.hpp"
#include "base/version.hpp"
#include "keyring/hsm/hsm.hpp"
#include "server/daemon/process.hpp"
#include "server/daemon/readiness.hpp"
#include "server/daemon/service_manager.hpp"
#include "server/nrf/profile.hpp"
#include "server/sbi/api_server.hpp"
#include "server/sbi/ops_handler.hpp"
#include "server/telemetry/metrics.hpp"
#include "suci/crypto/mlkem/mlkem_kem.hpp"

namespace sidf::server {
namespace {

std::size_t thread_count(const Config& config) { return config.threads != 0 ? config.threads : usable_cpus(); }

/// How much memory all callers together may make the process hold.
std::size_t memory_limit(const Config& config) {
  return std::max<std::size_t>(thread_count(config), 2) * (std::size_t{12} << 20);
}

/// Lowers `limits.connections` if the limit on open files demands it. However many clients come, descriptors must be
/// left for reloads, for the connections to the UDM and the NRF, and for the ops listener.
Limits affordable_limits(const Config& config) {
  const std::size_t descriptors = raise_descriptor_limit();
  const std::size_t listeners = config.sbi && config.gateway ? 2 : 1;
  // Each worker has its clients of the UDM. The registration has one client for the NRF, and one for where that
  // redirects.
  const std::size_t clients =
      (config.gateway ? GatewayServer::clients * thread_count(config) : 0) + (config.nrf ? 2 : 0);
  const std::size_t reserved = 32 + 8 * thread_count(config) + clients * Http2Client::most_connections +
                               Http1Server::most_connections + listeners * Http2Listener::most_surplus;
  const std::size_t affordable = (descriptors - std::min(reserved, descriptors * 3 / 4)) / listeners;
  Limits limits = config.limits;
  if (affordable < limits.connections) {
    log::warn(
        concat("the limit of ", descriptors, " open files allows only ", affordable, " connections for each listener"));
    limits.connections = affordable;
  }
  return limits;
}

void log_crypto_notices() {
  for (const CryptoNotice& notice : take_crypto_notices()) log::write(notice.level, notice.text);
}

}  // namespace

Daemon::Daemon(const std::filesystem::path& file, const Config& config, const FileDigests& files)
    : process_id_(random_uuid()),
      live_(loop_, file, {config, files}, config.instance_id.empty() ? process_id_ : config.instance_id,
            [this](LiveConfig::Event event) { on_reload(event); }),
      drain_delay_(config.drain_delay),
      budget_(memory_limit(config)),
      sbi_{{affordable_limits(config), budget_, word_refusal, "UDM-" + live_.instance_id()},
           config.limits.request_timeout},
      sbi_router_({.why_not_ready = [this] { return unreadiness(); }}),
      ops_router_({ListenerKind::ops, config.ops && config.ops->api, [this] { return unreadiness(); },
                   [this] { return metrics(); }, config.ops ? config.ops->hosts : std::vector<std::string>(),
                   std::filesystem::absolute(file).string()}) {
  tune_allocator(thread_count(config));
  if (config.audit_file) audit_ = std::make_unique<AuditTrail>(*config.audit_file, process_id_);
  if (config.gateway) gateway_ = std::make_unique<Gateway>(*config.gateway, sbi_);
  while (workers_.size() < thread_count(config)) {
    Worker& worker = *workers_.emplace_back(std::make_unique<Worker>(audit_.get(), sbi_));
    worker.sbi = std::make_unique<ApiServer>(worker.context, sbi_, sbi_router_);
    if (gateway_) worker.gateway = std::make_unique<GatewayServer>(worker.context, *gateway_);
  }
  // A busy worker lends work to the first peers that are idle. Each has its peers in another order, so that they do not
  // all pick the same one.
  for (std::size_t i = 0; i < workers_.size(); ++i) {
    for (std::size_t step = 1; step < workers_.size(); ++step) {
      workers_[i]->context.dispatcher.add_peer(workers_[(i + step) % workers_.size()]->context.dispatcher);
    }
  }
  log::info(concat("sidf ", version, ": self-test passed; crypto back end ", backend_name(config.backend), "; ML-KEM ",
                   openssl_has_mlkem() ? "from the library" : "built in", "; threads ", workers_.size()));
  signals_.emplace(loop_, drain_delay_ + longest_drain() + std::chrono::seconds(4),
                   [this](int signal) { on_signal(signal); });
  review();
  open_listeners(config);
  if (config.nrf) {
    advertised_ = {config.nrf->advertise.value_or(sbi_socket_->address().host_port()), config.sbi->tls.has_value()};
    nrf_.emplace(
        loop_, config.nrf->peer.origin, [this] { return live_.status().snapshot->nrf_tls; }, live_.instance_id(),
        config.nrf->peer.ping_interval);
  }
  distribute_snapshot();
}

Daemon::~Daemon() {
  ops_.reset();
  for (const auto& worker : workers_) worker->context.loop.stop();
  for (const auto& worker : workers_) worker->thread = {};
}

void Daemon::open_listeners(const Config& config) {
  const auto protocol = [](const auto& listener) {
    const auto& tls = listener.tls;
    return concat(" (HTTP/2, ",
                  !tls              ? "cleartext"
                  : tls->ca.empty() ? "TLS"
                                    : "mutual TLS",
                  listener.oauth2 ? ", tokens)" : ")");
  };
  if (config.sbi)
    sbi_socket_.emplace(loop_, config.sbi->listen,
                        [this](FileDescriptor socket) { accept(std::move(socket), ListenerKind::sbi); });
  if (config.gateway)
    gateway_socket_.emplace(loop_, config.gateway->listen,
                            [this](FileDescriptor socket) { accept(std::move(socket), ListenerKind::gateway); });
  if (config.ops) {
    const auto snapshot = [this] { return live_.status().snapshot; };
    const auto worker = [this]() -> WorkerContext& { return next_worker().context; };
    ops_.emplace(OpsHandler{ops_router_, snapshot, worker, sbi_.work_timeout}, sbi_);
    ops_socket_.emplace(loop_, config.ops->listen, [this](FileDescriptor socket) { ops_->adopt(std::move(socket)); });
    log::info(concat("ops listening on ", ops_socket_->address().text(), " (HTTP/1.1",
                     config.ops->api ? ", with the API)" : ")"));
  }
  if (config.gateway) {
    log::info(concat("gateway listening on ", gateway_socket_->address().text(), protocol(*config.gateway), " for ",
                     config.gateway->upstream.origin.text()));
  }
  log::info(config.sbi ? concat("sbi listening on ", sbi_socket_->address().text(), protocol(*config.sbi))
                       : "sbi is off");
}

bool Daemon::run() {
  try {
    for (const auto& worker : workers_) worker->start();
  } catch (const std::system_error& error) {
    throw SetupError("cannot start ", workers_.size(), " worker threads: ", error.what());
  }
  notify_service_manager("READY=1");
  loop_.run();
  log_crypto_notices();
  return drained_ && (!audit_ || audit_->writable());
}

Worker& Daemon::next_worker() { return *workers_[turn_++ % workers_.size()]; }

void Daemon::accept(FileDescriptor socket, ListenerKind kind) {
  Http2Listener& listener = kind == ListenerKind::sbi ? sbi_ : gateway_->listener;
  if (listener.connections >= listener.limits.connections + Http2Listener::most_surplus) return;
  const bool surplus = listener.connections++ >= listener.limits.connections;
  Worker& worker = next_worker();
  worker.context.loop.post([&worker, kind, surplus, shared = std::make_shared<FileDescriptor>(std::move(socket))] {
    (kind == ListenerKind::sbi ? worker.sbi : worker.gateway)->adopt(std::move(*shared), surplus);
  });
}

void Daemon::distribute_snapshot() {
  const SharedSnapshot snapshot = live_.status().snapshot;
  for (const auto& worker : workers_) worker->use(snapshot);
  tell_nrf();
}

void Daemon::on_reload(LiveConfig::Event event) {
  using enum LiveConfig::Event;
  if (event == reloaded) {
    told_expiries_.clear();
    review();
    distribute_snapshot();
    log::info("configuration reloaded");
  }
  if (draining_) return;
  switch (event) {
    case reloading: return notify_reloading();
    case reloaded: return notify_service_manager("READY=1\nSTATUS=");
    case failed: return notify_service_manager("READY=1\nSTATUS=The reload failed; the old configuration serves");
    case overdue:
      return notify_service_manager("READY=1\nSTATUS=The reload has not ended; the old configuration serves");
  }
}

// /readyz and the metrics work readiness out whenever they are asked. The log and the NRF ask nothing, so this polls
// for them.
void Daemon::review() {
  if (draining_) return;
  review_timer_.start(std::chrono::milliseconds(200), [this] { review(); });
  log_crypto_notices();
  std::vector<std::string> expiries = expiry_warnings(*live_.status().snapshot, std::time(nullptr));
  for (const std::string& warning : expiries) {
    if (std::find(told_expiries_.begin(), told_expiries_.end(), warning) == told_expiries_.end()) log::warn(warning);
  }
  told_expiries_ = std::move(expiries);

  const auto problem = unreadiness();
  const std::string_view reason = problem ? problem->detail : "";
  if (std::exchange(told_reason_, reason) == reason) return;
  problem ? log::error(concat("not ready: ", reason)) : log::info("ready again");
  tell_nrf();
}

void Daemon::tell_nrf() {
  if (!nrf_) return;
  const SharedSnapshot snapshot = live_.status().snapshot;
  const std::string_view status = told_reason_.empty() ? "REGISTERED" : "SUSPENDED";
  nrf_->publish(nf_profile_json(live_.instance_id(), status, advertised_, *snapshot->keys, snapshot->allowed_nf_types),
                status);
}

void Daemon::on_signal(int signal) {
  if (signal == SIGHUP) {
    if (audit_) audit_->reopen();
    return live_.reload();
  }
  // A second SIGTERM or SIGINT ends `drain_delay` at once.
  if (draining_.exchange(true)) return stop_accepting();
  log::info("draining");
  notify_service_manager("STOPPING=1");
  if (nrf_) nrf_->withdraw();
  drain_timer_.start(drain_delay_, [this] { stop_accepting(); });
}

Duration Daemon::longest_drain() const {
  return (gateway_ ? gateway_->listener.work_timeout : sbi_.work_timeout) + std::chrono::seconds(2);
}

void Daemon::stop_accepting() {
  if (!std::exchange(accepting_, false)) return;
  if (sbi_socket_) sbi_socket_->close();
  if (gateway_socket_) gateway_socket_->close();
  for (const auto& worker : workers_) worker->on_each_server(&Http2Server::drain);
  await_drained(Clock::now() + longest_drain(), false);
}

void Daemon::await_drained(Clock::time_point deadline, bool forced) {
  const bool http2_drained = sbi_.connections == 0 && (!gateway_ || gateway_->listener.connections == 0);
  // The ops listener goes last, so that /readyz and /metrics show the drain.
  if (http2_drained && ops_) {
    ops_socket_->close();
    ops_->drain();
  }
  drained_ = http2_drained && (!ops_ || ops_->connections() == 0) && (!nrf_ || nrf_->withdrawn());
  if (drained_ || (forced && Clock::now() >= deadline)) return loop_.stop();
  if (Clock::now() >= deadline) {
    log::warn("closing the connections that did not finish in time");
    for (const auto& worker : workers_) worker->on_each_server(&Http2Server::close_all);
    return await_drained(Clock::now() + std::chrono::seconds(1), true);
  }
  drain_timer_.start(std::chrono::milliseconds(5), [this, deadline, forced] { await_drained(deadline, forced); });
}

std::optional<Problem> Daemon::unreadiness() const {
  return why_not_ready(draining_, *live_.status().snapshot, audit_.get(), std::time(nullptr));
}

std::string Daemon::metrics() const {
  const LiveConfig::Status status = live_.status();
  MetricSources sources{.ready = !unreadiness(),
                        .backend = backend_name(status.backend),
                        .queue_limit = sbi_.limits.queue,
                        .reloads_done = status.reloads_done,
                        .reloads_failed = status.reloads_failed,
                        .last_reload_failed = status.last_reload_failed};
  for (const Key& key : status.snapshot->keys->keys()) sources.keys.push_back(labels_of(key));
  for (const CertificateInUse& certificate : status.snapshot->certificates)
    sources.certificates.push_back({certificate.use, certificate.position, certificate.validity.until});
  for (const keyring::hsm::Health& health : keyring::hsm::health()) sources.hsms.emplace_back(health.name, health.up);
  for (const auto& worker : workers_) sources.workers.push_back(&worker->context.counters);
  if (sbi_socket_) sources.connections.emplace_back(name_of(ListenerKind::sbi), sbi_.connections);
  sources.connections.emplace_back(name_of(ListenerKind::ops), ops_->connections());
  if (gateway_) {
    sources.connections.emplace_back(name_of(ListenerKind::gateway), gateway_->listener.connections);
    sources.upstream_up = gateway_->upstream_up;
  }
  if (nrf_) sources.nrf_registered = nrf_->registered();
  if (audit_) {
    sources.audit_writable = audit_->writable();
    sources.audit_lines = audit_->lines_written();
  }
  return render_metrics(sources);
}

}  // namespace sidf::server

#include "server/telemetry/metrics.hpp"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <limits>
#include <map>

#include "base/text.hpp"
#include "base/version.hpp"
#include "suci/crypto/kem.hpp"

namespace sidf::server {
namespace {

using prometheus::ClientMetric;
using prometheus::MetricFamily;
using prometheus::MetricType;
using Workers = std::vector<const WorkerCounters*>;

class Families {
 public:
  /// The samples added next belong to this family.
  Families& begin(std::string name, MetricType type, std::string help) {
    families_.push_back({std::move(name), std::move(help), type, {}});
    return *this;
  }

  template <typename Number>
  Families& sample(Number value, std::vector<ClientMetric::Label> labels = {}) {
    ClientMetric& metric = families_.back().metric.emplace_back();
    metric.label = std::move(labels);
    metric.counter.value = metric.gauge.value = static_cast<double>(value);
    return *this;
  }

  /// `per_unit` is how many of the histogram's integers make one of the metric's unit.
  template <typename Buckets>
  void histogram(const Workers& workers, Buckets WorkerCounters::*member, double per_unit) {
    ClientMetric::Histogram& total = families_.back().metric.emplace_back().histogram;
    for (std::size_t i = 0; i <= Buckets::bounds.size(); ++i) {
      for (const WorkerCounters* worker : workers) total.sample_count += (worker->*member).buckets[i].value();
      const double bound = i < Buckets::bounds.size() ? static_cast<double>(Buckets::bounds[i]) / per_unit
                                                      : std::numeric_limits<double>::infinity();
      total.bucket.push_back({total.sample_count, bound});
    }
    for (const WorkerCounters* worker : workers)
      total.sample_sum += static_cast<double>((worker->*member).sum.value()) / per_unit;
  }

  std::string text() const { return prometheus::TextSerializer().Serialize(families_); }

 private:
  std::vector<MetricFamily> families_;
};

std::uint64_t sum_of(const Workers& workers, Counter WorkerCounters::*member) {
  std::uint64_t total = 0;
  for (const WorkerCounters* worker : workers) total += (worker->*member).value();
  return total;
}

void add_outcomes(Families& families, const MetricSources& sources) {
  std::map<OutcomeLabels, std::uint64_t> totals;
  // Each key's series start at zero. An unused key is then visible, and Prometheus sees its first use or failure as an
  // increase.
  for (const OutcomeLabels& key : sources.keys) {
    totals[{key.scheme, key.key_id, std::nullopt}] = 0;
    totals[{key.scheme, key.key_id, Cause::invalid_scheme_output}] = 0;
  }
  for (const WorkerCounters* worker : sources.workers) {
    worker->outcomes.for_each([&](const OutcomeLabels& labels, std::uint64_t count) { totals[labels] += count; });
  }
  families.begin("sidf_deconceal_total", MetricType::Counter, "SUCIs by protection scheme, key and result.");
  for (const auto& [labels, count] : totals) {
    families.sample(
        count, {{"scheme", labels.scheme_text()}, {"key_id", labels.key_id_text()}, {"result", labels.result_text()}});
  }
}

void add_health(Families& families, const MetricSources& sources) {
  families.begin("sidf_ready", MetricType::Gauge, "0 while /readyz gives 503.").sample(sources.ready);
  if (!sources.hsms.empty()) families.begin("sidf_hsm_up", MetricType::Gauge, "1 for each HSM that answers.");
  for (const auto& [name, up] : sources.hsms) families.sample(up, {{"hsm", name}});
  if (!sources.certificates.empty())
    families.begin("sidf_certificate_expiry_timestamp_seconds", MetricType::Gauge,
                   "When each certificate in use expires.");
  for (const MetricSources::Expiry& expiry : sources.certificates)
    families.sample(expiry.time, {{"use", expiry.use}, {"position", concat(expiry.position)}});
}

void add_statuses(Families& families, const Workers& workers, const char* listener,
                  StatusCounters WorkerCounters::*member) {
  for (int status = StatusCounters::lowest; status <= StatusCounters::highest; ++status) {
    std::uint64_t count = 0;
    for (const WorkerCounters* worker : workers) count += (worker->*member).value(status);
    if (count != 0 || status == 200 || status == 503)
      families.sample(count, {{"listener", listener}, {"status", concat(status)}});
  }
}

}  // namespace

std::string render_metrics(const MetricSources& sources) {
  constexpr MetricType counter = MetricType::Counter;
  constexpr MetricType gauge = MetricType::Gauge;
  const Workers& workers = sources.workers;
  Families families;
  families.begin("sidf_build_info", gauge, "The version, and the back end of the key agreements.")
      .sample(1, {{"version", std::string(version)}, {"backend", std::string(sources.backend)}});
  families
      .begin("sidf_backend_disagreements_total", counter, "SUCIs that crypto_mb refused and the second library opened.")
      .sample(backend_disagreements());
  add_health(families, sources);
  add_outcomes(families, sources);
  families
      .begin("sidf_deconceal_duration_seconds", MetricType::Histogram,
             "From a request's SUCIs being read to their results.")
      .histogram(workers, &WorkerCounters::latency, 1e6);
  families.begin("sidf_batch_size", MetricType::Histogram, "SUCIs opened in one go; 8 fill a vector.")
      .histogram(workers, &WorkerCounters::batch_size, 1);
  families.begin("sidf_queue_depth", gauge, "SUCIs waiting for a key agreement.")
      .sample(sum_of(workers, &WorkerCounters::queue_depth));
  families.begin("sidf_queue_limit", gauge, "The limits of all threads' queues together.")
      .sample(sources.queue_limit * workers.size());
  families.begin("sidf_connections", gauge, "Open connections.");
  for (const auto& [listener, count] : sources.connections) families.sample(count, {{"listener", listener}});
  families.begin("sidf_responses_total", counter, "Answers of the HTTP/2 listeners.");
  for (const auto& [listener, count] : sources.connections) {
    if (listener == "sbi") add_statuses(families, workers, "sbi", &WorkerCounters::sbi_responses);
    if (listener == "gateway") add_statuses(families, workers, "gateway", &WorkerCounters::gateway_responses);
  }
  families.begin("sidf_reloads_total", counter, "Reloads of the configuration.")
      .sample(sources.reloads_done, {{"result", "ok"}})
      .sample(sources.reloads_failed, {{"result", "failed"}});
  families
      .begin("sidf_last_reload_successful", gauge,
             "0 while the old keys serve because the last reload failed or is overdue.")
      .sample(sources.last_reload_failed ? 0 : 1);
  if (sources.upstream_up) {
    families.begin("sidf_gateway_upstream_requests_total", counter, "Requests forwarded to the UDM.")
        .sample(sum_of(workers, &WorkerCounters::upstream_answers), {{"result", "answered"}})
        .sample(sum_of(workers, &WorkerCounters::upstream_failures), {{"result", "failed"}});
    families
        .begin("sidf_gateway_upstream_up", gauge,
               "0 from a forwarded request that got no answer until the upstream answers one, or can be reached again.")
        .sample(*sources.upstream_up ? 1 : 0);
  }
  if (sources.nrf_registered)
    families.begin("sidf_nrf_registered", gauge, "1 while registered at the NRF.")
        .sample(*sources.nrf_registered ? 1 : 0);
  if (sources.audit_writable) {
    families.begin("sidf_audit_writable", gauge, "0 while SUCIs get 503 because the audit trail cannot be written.")
        .sample(*sources.audit_writable ? 1 : 0);
    families.begin("sidf_audit_lines_total", counter, "Lines written to the audit trail.").sample(sources.audit_lines);
  }
  return families.text();
}

}  // namespace sidf::server

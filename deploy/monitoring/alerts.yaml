# Prometheus alert rules for sidf, whose scrape job must be named sidf. docs/monitoring.md says what to do about each.
# The Helm chart has a copy of this file in its folder files/, and a test keeps the two equal.
groups:
  - name: sidf
    rules:
      # When the last pod goes, its `up` series goes too, so SidfDown cannot fire.
      - alert: SidfAbsent
        expr: absent(up{job="sidf"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Prometheus finds no sidf to scrape.
      - alert: SidfDown
        expr: up{job="sidf"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The ops listener does not answer.
      - alert: SidfNotReady
        expr: sidf_ready == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: sidf cannot serve. /readyz and the log say why.
      - alert: SidfHsmDown
        expr: sidf_hsm_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: An HSM is lost or hangs, so SUCIs for its keys get 503.
      - alert: SidfCertificateExpiring
        expr: sidf_certificate_expiry_timestamp_seconds - time() < 14 * 86400
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A certificate in use expires within 14 days, or has expired.
      - alert: SidfKeyUnavailable
        expr: sum by (instance, key_id) (rate(sidf_deconceal_total{result="unavailable"}[2m])) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A key's HSM is lost.
      - alert: SidfAuditUnwritable
        expr: sidf_audit_writable == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The audit trail cannot be written, so every SUCI gets 503.
      - alert: SidfUpstreamDown
        expr: sidf_gateway_upstream_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The UDM behind the gateway does not answer.
      - alert: SidfOverloaded
        expr: sum by (instance) (rate(sidf_responses_total{status="503"}[2m])) > 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: Requests are refused with 503.
      - alert: SidfSlow
        expr: histogram_quantile(0.99, sum by (instance, le) (rate(sidf_deconceal_duration_seconds_bucket[5m]))) > 0.1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: One request in a hundred waits over 100 ms for its key.
      # In this rule and the next two, `for` is longer than the window. So one bad SUCI on an idle service raises nothing.
      - alert: SidfAllSucisRefused
        expr: >-
          sum by (instance) (rate(sidf_deconceal_total{result!~"ok|unavailable"}[3m])) > 0
          unless sum by (instance) (rate(sidf_deconceal_total{result="ok"}[3m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: SUCIs arrive, but none is opened. Check home_networks and the keys.
      # Each key is measured against its own SUCIs, so a key with little of the traffic shows too.
      - alert: SidfKeyFailing
        expr: >-
          sum by (instance, scheme, key_id) (rate(sidf_deconceal_total{result="invalid_scheme_output", key_id!="none"}[5m]))
          / sum by (instance, scheme, key_id) (rate(sidf_deconceal_total[5m])) > 0.5
        for: 7m
        labels: {severity: critical}
        annotations:
          summary: Most SUCIs for key {{ $labels.key_id }} do not open, so SIM cards hold another key under that id.
      - alert: SidfKeyMissing
        expr: >-
          sum by (instance) (rate(sidf_deconceal_total{result="unknown_key"}[5m]))
          / sum by (instance) (rate(sidf_deconceal_total[5m])) > 0.05
        for: 7m
        labels: {severity: warning}
        annotations:
          summary: Over one SUCI in twenty names a key that sidf does not have.
      - alert: SidfManySucisRefused
        expr: >-
          sum by (instance) (rate(sidf_deconceal_total{result=~"invalid_scheme_output|unknown_key|unknown_home_network"}[5m]))
          / sum by (instance) (rate(sidf_deconceal_total[5m])) > 0.2
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Over a fifth of the SUCIs are refused. A key or a home network is wrong, or SUCIs are being forged.
      # This tests the count and not its rate, because the fault stays worth a look after the last SUCI that showed it.
      - alert: SidfBackendsDisagree
        expr: sidf_backend_disagreements_total > 0
        labels: {severity: warning}
        annotations:
          summary: crypto_mb refused a SUCI that a second library opened, so that library or the CPU miscalculates.
      - alert: SidfReloadFailed
        expr: sidf_last_reload_successful == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: The last reload failed or has not ended. The old configuration still serves, but a restart would fail.
      - alert: SidfNotRegistered
        expr: sidf_nrf_registered == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: sidf is not registered at the NRF.

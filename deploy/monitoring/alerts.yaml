groups:
  - name: sidf
    rules:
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
      - alert: SidfManySucisRefused
        expr: >-
          sum by (instance) (rate(sidf_deconceal_total{result=~"invalid_scheme_output|unknown_key"}[5m]))
          / sum by (instance) (rate(sidf_deconceal_total[5m])) > 0.2
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: SIM cards hold another key, or SUCIs are being forged.
      - alert: SidfReloadFailed
        expr: sidf_last_reload_successful == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: The last reload failed or is stuck. The old configuration still serves, but a restart would fail.
      - alert: SidfNotRegistered
        expr: sidf_nrf_registered == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: sidf is not registered at the NRF.

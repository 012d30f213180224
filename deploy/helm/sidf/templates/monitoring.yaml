{{- if .Values.podMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- merge (include "sidf.metadata" . | fromYaml) (pick .Values.podMonitor "labels") | toYaml | nindent 2 }}
spec:
  # The job is named after this label's value, sidf, as the alert rules expect.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "sidf.selectorLabels" . | nindent 6 }}
  podMetricsEndpoints:
    # Some rules need several samples within two minutes.
    - {port: ops, interval: 30s}
{{- end }}
{{- if .Values.prometheusRule.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- merge (include "sidf.metadata" . | fromYaml) (pick .Values.prometheusRule "labels") | toYaml | nindent 2 }}
spec:
  {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}

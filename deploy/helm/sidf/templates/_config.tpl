{{/* sidf's configuration file. The fields that are written here are those that the schema forbids under `config`. */}}
{{- define "sidf.config" -}}
{{- if not .Values.api.enabled }}
sbi: "off"
{{- end }}
{{- range include "sidf.listeners" . | fromYamlArray }}
{{- $folder := printf "/run/sidf/%s" .prefix }}
{{ .name }}:
  listen: 0.0.0.0:{{ .containerPort }}
  {{- if .tls.secret }}
  tls:
    cert: {{ $folder }}tls/tls.crt
    key: {{ $folder }}tls/tls.key
    {{- if .tls.mutual }}
    client_ca: {{ $folder }}tls/ca.crt
    {{- end }}
    {{- with .tls.clientNames }}
    client_names: {{ toJson . }}
    {{- end }}
  {{- end }}
  {{- if .oauth2.secret }}
  oauth2:
    public_key: {{ $folder }}nrf/nrf.pem
    {{- with .oauth2.issuer }}
    issuer: {{ quote . }}
    {{- end }}
    {{- if .oauth2.bindToCertificate }}
    bind_to_certificate: true
    {{- end }}
    {{- if .oauth2.allowEmptyAudience }}
    allow_empty_audience: true
    {{- end }}
  {{- end }}
  {{- if eq .name "gateway" }}
  upstream: {{ quote .upstream }}
  timeout: {{ .timeout }}
  ping_interval: {{ .pingInterval }}
  {{- if .upstreamTls.secret }}
  upstream_tls:
    ca: /run/sidf/upstream-tls/ca.crt
    {{- if .upstreamTls.mutual }}
    cert: /run/sidf/upstream-tls/tls.crt
    key: /run/sidf/upstream-tls/tls.key
    {{- end }}
  {{- end }}
  {{- end }}
{{- end }}
ops:
  listen: 0.0.0.0:8080
{{- with .Values.keys.from }}
keys_from: {{ printf "/run/sidf/keys/%s" . | quote }}
{{- end }}
{{- with .Values.keys.list }}
keys:
  {{- range . }}
  {{- $key := deepCopy . }}
  {{- range $field, $path := pick . "file" "passphrase_file" }}
  {{- $_ := set $key $field (ternary $path (printf "/run/sidf/keys/%s" $path) (isAbs $path)) }}
  {{- end }}
  - {{ toJson $key }}
  {{- end }}
{{- end }}
{{- if .Values.allowUnauthenticated }}
allow_unauthenticated: true
{{- end }}
{{- if .Values.allowTestKeys }}
allow_test_keys: true
{{- end }}
{{- with .Values.config }}
{{ toYaml . }}
{{- end }}
{{- end }}

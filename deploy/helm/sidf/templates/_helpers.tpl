{{/* The release "sidf" gives the name sidf, and the release "lab" gives lab-sidf. */}}
{{- define "sidf.fullname" -}}
{{- $name := ternary .Release.Name (printf "%s-sidf" .Release.Name) (contains "sidf" .Release.Name) -}}
{{- .Values.fullnameOverride | default $name | trunc 63 | trimSuffix "-" -}}
{{- end }}

{{- define "sidf.selectorLabels" -}}
app.kubernetes.io/name: sidf
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "sidf.labels" -}}
{{ include "sidf.selectorLabels" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end }}

{{- define "sidf.metadata" -}}
name: {{ include "sidf.fullname" . | quote }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "sidf.labels" . | nindent 2 }}
{{- end }}

{{/*
The listeners that are turned on, as a YAML list. Each has its values, and:
  name           its section in sidf's configuration, which is also its port's name
  values         its section in the chart's values
  containerPort  the port in the pod. It is fixed, so that the Service may use any port, even that of ops
  prefix         what the names of its volumes start with
  callers        the peers that the network policy lets in
*/}}
{{- define "sidf.listeners" -}}
{{- $policy := .Values.networkPolicy -}}
{{- $listeners := list -}}
{{- if .Values.api.enabled -}}
  {{- $api := dict "name" "sbi" "values" "api" "containerPort" 7777 "prefix" "" "callers" $policy.apiCallers -}}
  {{- $listeners = append $listeners (merge $api .Values.api) -}}
{{- end -}}
{{- if .Values.gateway.enabled -}}
  {{- $gateway := dict "name" "gateway" "values" "gateway" "containerPort" 7778 "prefix" "gateway-" "callers" $policy.gatewayCallers -}}
  {{- $listeners = append $listeners (merge $gateway .Values.gateway) -}}
{{- end -}}
{{- toYaml $listeners -}}
{{- end }}

{{/* The Secrets for TLS and tokens, as a YAML map from a folder under /run/sidf to the Secret that is mounted there. */}}
{{- define "sidf.secrets" -}}
{{- range include "sidf.listeners" . | fromYamlArray }}
{{- if .tls.secret }}
{{ .prefix }}tls: {{ quote .tls.secret }}
{{- end }}
{{- if .oauth2.secret }}
{{ .prefix }}nrf: {{ quote .oauth2.secret }}
{{- end }}
{{- if dig "upstreamTls" "secret" "" . }}
upstream-tls: {{ quote .upstreamTls.secret }}
{{- end }}
{{- end }}
{{- end }}

{{- $policy := .Values.networkPolicy -}}
{{- if $policy.enabled -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "sidf.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "sidf.selectorLabels" . | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
    {{- range include "sidf.listeners" . | fromYamlArray }}
    - from: {{ toJson .callers }}
      ports:
        - port: {{ .name }}
    {{- end }}
    - from: {{ toJson $policy.scrapers }}
      ports:
        - port: ops
  {{- if or .Values.gateway.enabled $policy.extraEgress }}
  egress:
    - to: {{ toJson $policy.dns }}
      ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    {{- if .Values.gateway.enabled }}
    {{- $url := .Values.gateway.upstream }}
    {{- $urlPort := regexFind ":[0-9]+/?$" $url | trimAll ":/" | default (ternary 443 80 (hasPrefix "https" $url)) }}
    - to: {{ toJson $policy.upstream }}
      ports:
        - port: {{ $policy.upstreamPort | default $urlPort }}
    {{- end }}
    {{- range $policy.extraEgress }}
    - {{ toJson . }}
    {{- end }}
  {{- end }}
{{- end }}

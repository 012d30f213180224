{{- /* Refuses values that fit the schema but with which no pod could serve. It renders nothing. */ -}}
{{- $listeners := include "sidf.listeners" . | fromYamlArray -}}
{{- if not $listeners -}}
  {{- fail "Set gateway.enabled, api.enabled or both. The chart's folder examples/ has values for each case." -}}
{{- end -}}
{{- if and .Values.gateway.enabled (not .Values.gateway.upstream) -}}
  {{- fail "Set gateway.upstream to the UDM's Service, such as http://udm:7777." -}}
{{- end -}}
{{- if and .Values.gateway.enabled .Values.api.enabled (eq (int .Values.gateway.port) (int .Values.api.port)) -}}
  {{- fail "gateway.port and api.port must differ, since one Service has both." -}}
{{- end -}}
{{- range $listeners -}}
  {{- if not (or (and .tls.secret .tls.mutual) .oauth2.secret $.Values.allowUnauthenticated) -}}
    {{- fail (printf "Anyone who reaches the %[1]s could unmask subscribers. Set %[1]s.tls.secret for mutual TLS or %[1]s.oauth2.secret for tokens, or in a lab allowUnauthenticated." .values) -}}
  {{- end -}}
  {{- if and (or .oauth2.issuer .oauth2.bindToCertificate) (not .oauth2.secret) -}}
    {{- fail (printf "%[1]s.oauth2 has settings, but no token would be checked. Set %[1]s.oauth2.secret." .values) -}}
  {{- end -}}
  {{- if and (or .tls.clientNames .oauth2.bindToCertificate) (not (and .tls.secret .tls.mutual)) -}}
    {{- fail (printf "%[1]s.tls.clientNames and %[1]s.oauth2.bindToCertificate need %[1]s.tls.secret and %[1]s.tls.mutual." .values) -}}
  {{- end -}}
{{- end -}}
{{- with .Values.keys -}}
  {{- if not (or .from .list) -}}
    {{- fail "There is no key. Set keys.list, or keys.from to the name of the core's file." -}}
  {{- end -}}
  {{- if not (or .secret .configMap) -}}
    {{- if .from -}}
      {{- fail "Set keys.secret or keys.configMap to the object that holds the file keys.from." -}}
    {{- end -}}
    {{- range .list -}}
      {{- if and .file (not (isAbs .file)) -}}
        {{- fail (printf "Set keys.secret to the Secret that holds the file %s." .file) -}}
      {{- end -}}
    {{- end -}}
  {{- end -}}
{{- end -}}

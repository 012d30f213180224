apiVersion: v1
kind: Service
metadata:
  {{- include "sidf.metadata" . | nindent 2 }}
spec:
  selector:
    {{- include "sidf.selectorLabels" . | nindent 4 }}
  ports:
    {{- range include "sidf.listeners" . | fromYamlArray }}
    - name: {{ .name }}
      port: {{ .port }}
      targetPort: {{ .name }}
      appProtocol: {{ if .tls.secret }}https{{ else }}kubernetes.io/h2c{{ end }}
    {{- end }}

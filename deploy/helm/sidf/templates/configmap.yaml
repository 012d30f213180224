apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "sidf.metadata" . | nindent 2 }}
data:
  sidf.yaml: |
    {{- include "sidf.config" . | trim | nindent 4 }}

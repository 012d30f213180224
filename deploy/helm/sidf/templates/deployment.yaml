{{- $secrets := include "sidf.secrets" . | fromYaml -}}
{{- $hasKeyFiles := or .Values.keys.secret .Values.keys.configMap -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "sidf.metadata" . | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicaCount }}
  {{- end }}
  selector:
    matchLabels:
      {{- include "sidf.selectorLabels" . | nindent 6 }}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels:
        {{- merge (include "sidf.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      annotations:
        # Some fields need a restart, so a changed configuration replaces the pods.
        checksum/config: {{ include "sidf.config" . | sha256sum | quote }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      automountServiceAccountToken: false
      # The longest that sidf can take to finish its requests and stop, with a few seconds to spare.
      {{- $requestTimeout := dig "limits" "request_timeout" 10 .Values.config }}
      terminationGracePeriodSeconds: {{ addf (.Values.config.drain_delay | default 0) $requestTimeout .Values.gateway.timeout 10 | ceil }}
      securityContext:
        {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- range $field := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" }}
      {{- with get $.Values $field }}
      {{ $field }}: {{ toJson . }}
      {{- end }}
      {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "sidf.selectorLabels" . | nindent 14 }}
      containers:
        - name: sidf
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          {{- with .Values.image.pullPolicy }}
          imagePullPolicy: {{ . }}
          {{- end }}
          {{- with .Values.extraEnv }}
          env: {{ toJson . }}
          {{- end }}
          ports:
            {{- range include "sidf.listeners" . | fromYamlArray }}
            - {name: {{ .name }}, containerPort: {{ .containerPort }}}
            {{- end }}
            - {name: ops, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /readyz, port: ops}
            periodSeconds: 2
            failureThreshold: 2
          livenessProbe:
            httpGet: {path: /healthz, port: ops}
            periodSeconds: 10
          resources:
            {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: config, mountPath: /etc/sidf, readOnly: true}
            {{- if $hasKeyFiles }}
            - {name: keys, mountPath: /run/sidf/keys, readOnly: true}
            {{- end }}
            {{- range $folder, $_ := $secrets }}
            - {name: {{ $folder }}, mountPath: /run/sidf/{{ $folder }}, readOnly: true}
            {{- end }}
            {{- range .Values.extraVolumeMounts }}
            - {{ toJson . }}
            {{- end }}
      volumes:
        - name: config
          configMap: {name: {{ include "sidf.fullname" . | quote }}}
        {{- if $hasKeyFiles }}
        # Open5GS's udm.yaml only names its key files, and sidf looks for them beside it. So the two share one folder.
        - name: keys
          projected:
            defaultMode: 0440
            sources:
              {{- with .Values.keys.secret }}
              - secret: {name: {{ quote . }}}
              {{- end }}
              {{- with .Values.keys.configMap }}
              - configMap: {name: {{ quote . }}}
              {{- end }}
        {{- end }}
        {{- range $folder, $secret := $secrets }}
        - name: {{ $folder }}
          secret: {secretName: {{ quote $secret }}, defaultMode: 0440}
        {{- end }}
        {{- range .Values.extraVolumes }}
        - {{ toJson . }}
        {{- end }}

apiVersion: apps/v1
kind: Deployment
metadata:
  name: sidf
spec:
  # `replicas` is left out, because the autoscaler sets it and each apply would reset it.
  selector:
    matchLabels: {app.kubernetes.io/name: sidf}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sidf}
    spec:
      automountServiceAccountToken: false
      # The longest that sidf takes to stop: drain_delay, request_timeout, gateway.timeout and a few seconds more.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: sidf}
      containers:
        - name: sidf
          image: sidf
          ports:
            - {name: sbi, containerPort: 7777}
            - {name: ops, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /readyz, port: ops}
            periodSeconds: 2
            failureThreshold: 2
          livenessProbe:
            httpGet: {path: /healthz, port: ops}
            periodSeconds: 10
          resources:
            requests: {cpu: 500m, memory: 64Mi}
            limits: {memory: 320Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: config, mountPath: /etc/sidf, readOnly: true}
            - {name: keys, mountPath: /run/sidf/keys, readOnly: true}
            - {name: tls, mountPath: /run/sidf/tls, readOnly: true}
            - {name: nrf, mountPath: /run/sidf/nrf, readOnly: true}
      volumes:
        - name: config
          configMap: {name: sidf}
        - name: keys
          secret: {secretName: sidf-keys, defaultMode: 0440}
        - name: tls
          secret: {secretName: sidf-tls, defaultMode: 0440}
        - name: nrf
          secret: {secretName: sidf-nrf, defaultMode: 0440}

# The gateway for Gradiant's Open5GS chart (2.3), installed in the same namespace as the release `open5gs`.
# If your release has another name, replace open5gs below. docs/kubernetes.md has the steps.
gateway:
  enabled: true
  port: 7777
  upstream: http://open5gs-udm-sbi:7777
keys:
  # The core's udm.yaml gives the ids, and names key files that are in the UDM's image. Copy those into the Secret.
  configMap: open5gs-udm
  from: udm.yaml
  secret: sidf-keys
replicaCount: 1
# That chart's functions show no certificate and no token, so only the network policy keeps other pods out.
allowUnauthenticated: true
# The image's keys are Open5GS's published samples. Remove this line once you have your own.
allowTestKeys: true
networkPolicy:
  gatewayCallers:
    - podSelector: {matchLabels: {app.kubernetes.io/instance: open5gs}}
  upstream:
    - podSelector: {matchLabels: {app.kubernetes.io/instance: open5gs, app.kubernetes.io/name: udm}}

# The gateway for free5gc-helm (1.1), installed in the same namespace as the release `free5gc-helm`.
# If your release has another name, replace free5gc-helm below. docs/kubernetes.md has the steps.
gateway:
  enabled: true
  # free5GC's UDM advertises the port on which it listens itself, so the gateway must use the same one.
  port: 8080
  upstream: http://free5gc-helm-free5gc-udm-service:8080
keys:
  configMap: free5gc-helm-free5gc-udm-configmap
  from: udmcfg.yaml
replicaCount: 1
# That chart turns OAuth2 off, so only the network policy keeps other pods out. If you turn it on, set gateway.oauth2,
# with allowEmptyAudience, in place of this line.
allowUnauthenticated: true
# That chart's keys are the published ones of TS 33.501. Remove this line once you have your own.
allowTestKeys: true
networkPolicy:
  gatewayCallers:
    - podSelector: {matchLabels: {app.kubernetes.io/instance: free5gc-helm}}
  upstream:
    - podSelector: {matchLabels: {app.kubernetes.io/instance: free5gc-helm, nf: udm}}

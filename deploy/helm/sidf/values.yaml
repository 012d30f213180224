# Turn on the gateway, the API or both, and say where the keys are. The folder examples/ has complete files, and
# docs/kubernetes.md has the steps. Every Secret and ConfigMap named here is one that you or the core have made.

image:
  # No registry has sidf. Build the image, push it to your own, and name it here.
  repository: sidf
  # If empty, the chart's appVersion.
  tag: ""
  pullPolicy: ""
imagePullSecrets: []

# The gateway stands in front of an unpatched UDM, and replaces the SUCI in each request by its SUPI.
gateway:
  enabled: false
  # The Service's port, which the UDM must advertise.
  port: 7778
  # The UDM's Service, such as http://udm:7777.
  upstream: ""
  # Seconds to wait for the UDM's answer.
  timeout: 15
  # Seconds between PINGs on a silent connection to the UDM: 60 or more, or 0 for none.
  pingInterval: 60
  # For an https upstream. Without a Secret, sidf trusts the image's CAs.
  upstreamTls:
    # A Secret with ca.crt, the CA of the UDM's certificate.
    secret: ""
    # Also shows the UDM a certificate, from tls.crt and tls.key in that Secret.
    mutual: false
  # These two work as they do under `api`.
  tls: {secret: "", mutual: true, clientNames: []}
  oauth2: {secret: "", issuer: "", bindToCertificate: false, allowEmptyAudience: false}

# The API is Nudm_UEIdentifier (nudm-ueid) and sidf's own routes. None of the open cores calls it.
api:
  enabled: false
  port: 7777
  tls:
    # A Secret with tls.crt and tls.key, as cert-manager makes it. It turns TLS on.
    secret: ""
    # Callers must show a certificate that ca.crt in that Secret has signed.
    mutual: true
    # If not empty, a caller's certificate must carry one of these names.
    clientNames: []
  oauth2:
    # A Secret with nrf.pem, the NRF's certificates or public keys. Callers then need an access token.
    secret: ""
    # The NRF's instance id. If empty, a token may name any issuer.
    issuer: ""
    # Accepts a token only from the caller that it was issued to. This cannot work behind a proxy that ends TLS.
    bindToCertificate: false
    # Accepts the tokens of free5GC's NRF, whose audience is empty.
    allowEmptyAudience: false

# The files of the Secret and of the ConfigMap appear side by side in /run/sidf/keys.
keys:
  secret: ""
  configMap: ""
  # The core's own configuration among those files, such as udmcfg.yaml. sidf takes the keys that it lists.
  from: ""
  # Single keys, with the fields of `keys` in docs/configuration.md. `file` may be a bare name among those files:
  #   - {id: 1, scheme: A, file: 1.pem}
  list: []

# Whoever can call sidf can unmask subscribers, so these two guards are on unless you waive them for a lab.
# This one allows a listener that asks for neither a certificate nor a token.
allowUnauthenticated: false
# This one allows keys whose private halves are published, as the stock keys of the open cores are.
allowTestKeys: false

# Any other field of docs/configuration.md. Put quotes around an MCC, an MNC or a routing indicator, or Helm drops
# its zeros:  home_networks: [{mcc: "001", mnc: "01"}]
config:
  # A container cannot see its CPU request, so repeat that here, rounded up.
  threads: 1
  # The audit trail goes to standard output, for the cluster's log collector. The log goes to standard error.
  audit: {file: "-"}
  log: {format: json}
  # Takes up a changed Secret, such as a renewed certificate, without a restart.
  reload_on_change: true
  # Seconds for the Service to drop a stopping pod, before that pod stops accepting connections.
  drain_delay: 5

replicaCount: 2
resources:
  requests: {cpu: 500m, memory: 64Mi}
  limits: {memory: 320Mi}

# This is off because a core keeps its HTTP/2 connections for a long time, so new pods would get none of the load.
# Turn it on only behind something that balances request by request. It needs the metrics server.
autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 10
  targetCPUUtilizationPercentage: 50

# Each list holds peers, as `from` and `to` in a NetworkPolicy do. A podSelector alone means this namespace.
networkPolicy:
  enabled: true
  # Every function that calls the UDM goes through the gateway, not only the AUSF.
  gatewayCallers:
    - podSelector: {matchLabels: {sidf-client: "true"}}
  apiCallers:
    - podSelector: {matchLabels: {sidf-client: "true"}}
  scrapers:
    - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}
  # The UDM's pods. By default, any pod of this namespace.
  upstream:
    - podSelector: {}
  # The port of those pods, if it is not the one in gateway.upstream.
  upstreamPort: ""
  # The cluster's DNS servers. They are allowed if there is a gateway or an extraEgress rule.
  dns:
    - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: kube-system}}
  # Whole egress rules, for an NRF or a network HSM.
  extraEgress: []

# These two need the Prometheus Operator. Give them the labels by which your Prometheus selects them.
podMonitor:
  enabled: false
  labels: {}
# The rules cover every sidf that a Prometheus scrapes, so turn them on in one release only.
prometheusRule:
  enabled: false
  labels: {}

fullnameOverride: ""
podLabels: {}
podAnnotations: {}
# On OpenShift, which assigns the numbers itself, set the three to null.
podSecurityContext:
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  runAsNonRoot: true
  seccompProfile: {type: RuntimeDefault}
nodeSelector: {}
tolerations: []
affinity: {}
# For example for a key's passphrase, or for an HSM's module and its files.
extraEnv: []
extraVolumes: []
extraVolumeMounts: []

# Only labelled pods may call, only monitoring may scrape, and sidf calls no one. An NRF, an upstream or a network
# HSM needs an egress rule.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sidf
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: sidf}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {sidf-client: "true"}
      ports:
        - port: sbi
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports:
        - port: ops

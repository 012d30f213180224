# Only pods with the label sidf-client may call sidf, and only the namespace `monitoring` may scrape it. sidf itself may
# connect to nothing, so add an egress rule if it needs an NRF or a network HSM.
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

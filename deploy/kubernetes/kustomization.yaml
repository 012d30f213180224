# The same objects as the Helm chart makes from its examples/api.yaml. tests/kubernetes keeps the two equal.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
  - network-policy.yaml
# Each name gets a hash of the content. So a change rolls the pods, a broken one leaves the old pods serving, and
# `rollout undo` goes back to the old content.
configMapGenerator:
  - name: sidf
    files: [sidf.yaml]
secretGenerator:
  - name: sidf-keys
    files: [secrets/1.pem]
  - name: sidf-nrf
    files: [secrets/nrf.pem]
  # Remove this one if cert-manager keeps the Secret sidf-tls.
  - name: sidf-tls
    files: [secrets/tls.crt, secrets/tls.key, secrets/ca.crt]
generatorOptions:
  labels: {app.kubernetes.io/name: sidf}
images:
  - name: sidf
    # Put the repository to which you pushed the image here.
    newName: sidf
    newTag: 0.1.0

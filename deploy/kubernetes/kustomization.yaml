apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
  - network-policy.yaml
# The name gets a hash of the content, so a changed configuration rolls the pods.
configMapGenerator:
  - name: sidf
    files: [sidf.yaml]
images:
  - name: sidf
    newTag: 0.1.0

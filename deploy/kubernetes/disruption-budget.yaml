apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sidf
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: sidf}

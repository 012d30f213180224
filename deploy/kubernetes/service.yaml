apiVersion: v1
kind: Service
metadata:
  name: sidf
spec:
  selector: {app.kubernetes.io/name: sidf}
  ports:
    - {name: sbi, port: 7777, targetPort: sbi, appProtocol: https}

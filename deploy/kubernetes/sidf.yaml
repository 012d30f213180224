sbi:
  listen: 0.0.0.0:7777
  tls: {cert: /run/sidf/tls/tls.crt, key: /run/sidf/tls/tls.key, client_ca: /run/sidf/tls/ca.crt}
ops:
  listen: 0.0.0.0:8080
keys:
  - {id: 1, scheme: A, file: /run/sidf/keys/1.pem}
# A CPU request does not show inside the container, so it is repeated here.
threads: 2
# Time for the endpoints to drop this pod before it stops accepting.
drain_delay: 5
log: {format: json}

# The API for production. A caller needs a certificate, and an access token that was issued to it.
# With the autoscaler turned on, these values give the same objects as deploy/kubernetes.
api:
  enabled: true
  tls: {secret: sidf-tls}
  oauth2:
    secret: sidf-nrf
    # Put your NRF's instance id here, to refuse tokens that name another issuer.
    issuer: ""
    bindToCertificate: true
keys:
  secret: sidf-keys
  list:
    - {id: 1, scheme: A, file: 1.pem}
config:
  refuse: [uncompressed_points]

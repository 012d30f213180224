sbi:
  listen: 0.0.0.0:7777
  tls: {cert: /run/sidf/tls/tls.crt, key: /run/sidf/tls/tls.key, client_ca: /run/sidf/tls/ca.crt}
  oauth2:
    public_key: /run/sidf/nrf/nrf.pem
    # Your NRF's instance id. sidf does not start without it.
    issuer: ""
    # Remove this behind an SCP or another proxy that ends TLS.
    bind_to_certificate: true
ops:
  listen: 0.0.0.0:8080
keys:
  - {id: 1, scheme: A, file: /run/sidf/keys/1.pem}
refuse: [uncompressed_points]
# Standard output, for the cluster's log collector. The log goes to standard error.
audit: {file: "-"}
# A CPU request, unlike a limit, does not show inside the container, so it is repeated here, rounded up.
threads: 1
# Takes up a certificate that cert-manager has renewed.
reload_on_change: true
# Time for the endpoints to drop this pod before it stops accepting.
drain_delay: 5
log: {format: json}

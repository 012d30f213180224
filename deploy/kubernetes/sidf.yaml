sbi:
  listen: 0.0.0.0:7777
  tls: {cert: /run/sidf/tls/tls.crt, key: /run/sidf/tls/tls.key, client_ca: /run/sidf/tls/ca.crt}
  oauth2:
    public_key: /run/sidf/nrf/nrf.pem
    # Replace this by your NRF's instance id; until then every token is refused.
    issuer: 00000000-0000-0000-0000-000000000000
    # Remove this behind an SCP or another proxy that ends TLS.
    bind_to_certificate: true
ops:
  listen: 0.0.0.0:8080
keys:
  - {id: 1, scheme: A, file: /run/sidf/keys/1.pem}
refuse: [uncompressed_points]
# Standard output, for the cluster's log collector. The log goes to standard error.
audit: {file: "-"}
# A CPU request, unlike a limit, does not show inside the container, so it is repeated here.
threads: 2
# Time for the endpoints to drop this pod before it stops accepting.
drain_delay: 5
log: {format: json}

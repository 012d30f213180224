# Frozen: a gateway alone with its own tokens, several keys of the NRF, and reloads without a signal.
sbi: off
gateway:
  listen: 127.0.0.50:7777
  upstream: http://127.0.0.12:7777
  tls: {cert: server.pem, key: server.key, client_ca: ca.pem, client_names: [.core.example.com]}
  oauth2:
    public_key: [nrf.pem, nrf-next.pem]
    allow_empty_audience: true
    issuer: 0b1c2d3e-8f3b-4d0a-9d57-5c1f0c1e4f50
    bind_to_certificate: true
reload_on_change: true

# Fields that were added to the first format. Never edit this file: it must open, whole, in every later version.
sbi:
  tls: {cert: server.pem, key: server.key, client_ca: ca.pem}
  oauth2: {public_key: nrf.pem, issuer: 0b1c2d3e-8f3b-4d0a-9d57-5c1f0c1e4f50, bind_to_certificate: true}
gateway: {listen: 127.0.0.50:7777, upstream: http://127.0.0.12:7777}
nrf: {uri: http://127.0.0.10:7777, allowed_nf_types: [UDM, AUSF]}
refuse: [null_scheme, uncompressed_points]
audit: {file: audit.jsonl}
crypto_backend: lib25519

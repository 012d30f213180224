# Every field of the first format. Never edit this file: it must open, whole, in every later version.
sbi:
  listen: [::1]:7777
  tls: {cert: server.pem, key: server.key, client_ca: ca.pem, client_names: [ausf.example.com]}
  oauth2: {public_key: nrf.pem, allow_empty_audience: true}
ops: {listen: 127.0.0.1:8081, api: false}
gateway:
  listen: 127.0.0.50:7777
  tls: {cert: server.pem, key: server.key}
  upstream: https://udm.example.com:8443
  upstream_tls: {ca: ca.pem, cert: client.pem, key: client.key}
  timeout: 2.5
nrf:
  uri: https://127.0.0.10
  tls: {ca: ca.pem}
  advertise: sidf.example.com:443
instance_id: 5c1f0c1e-8f3b-4d0a-9d57-0b1c2d3e4f50
home_networks:
  - {mcc: 001, mnc: 01, routing_indicators: [0, 0017]}
  - {realm: example.com}
keys:
  - {id: 1, scheme: A, file: a.pem}
  - {id: 1, scheme: 2, file: b.pem, network: 001-01}
  - {id: 2, scheme: B, hex: f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda}
  - {id: 4, scheme: mlkem768, scheme_id: 14, file: mlkem768.pem}
  - {id: 5, scheme: mlkem768-x25519, file: mlkem768-x25519.pem}
allow_unauthenticated: true
allow_test_keys: true
crypto_backend: openssl
threads: 3
limits: {connections: 10, streams: 20, queue: 30, request_timeout: 4, idle_timeout: 50}
drain_delay: 6
log: {level: debug, format: json, identities: true}

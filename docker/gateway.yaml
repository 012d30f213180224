# For compose.core.yaml and compose.gateway.yaml: a lab, where every container on the core's network may call.
# Set the upstream to the UDM's service name and port. With free5GC, listen on that same port.
gateway:
  listen: 0.0.0.0:7777
  upstream: http://udm:7777
sbi: off
# Health, metrics, and an inspector page that reads SUCIs but opens none.
ops:
  listen: 0.0.0.0:8080
allow_unauthenticated: true
allow_test_keys: true
keys:
  - {id: 1, scheme: A, file: keys/test-profile-a.pem}
  - {id: 2, scheme: B, file: keys/test-profile-b.pem}

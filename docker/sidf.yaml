# For the compose lab. A container must listen on all its addresses, so the guards are off, and compose.yaml
# publishes the ports on the host's loopback only.
sbi:
  listen: 0.0.0.0:7777
ops:
  listen: 0.0.0.0:8080
  api: true  # also lets the inspector page, at http://127.0.0.1:8080, show SUPIs and keys
allow_unauthenticated: true
allow_test_keys: true
keys:
  - {id: 1, scheme: A, file: keys/test-profile-a.pem}
  - {id: 2, scheme: B, file: keys/test-profile-b.pem}
  - {id: 30, scheme: A, file: keys/test-profile-a.pem}
  - {id: 27, scheme: B, file: keys/test-profile-b.pem}

# A lab configuration: loopback only, with published keys. docs/configuration.md lists every field, and
# docs/security.md has a configuration for production.
sbi:
  listen: 127.0.0.1:7777
ops:
  listen: 127.0.0.1:8080
  api: true  # also lets the inspector page, at http://127.0.0.1:8080, show SUPIs and keys
reload_on_change: true
keys:
  # THESE KEYS ARE PUBLIC (TS 33.501 annex C.4). Make your own with `sidf keygen`.
  # free5GC and UERANSIM use ids 1 and 2; test SIM cards carry 30 and 27.
  - {id: 1, scheme: A, file: ../keys/test-profile-a.pem}
  - {id: 2, scheme: B, file: ../keys/test-profile-b.pem}
  - {id: 30, scheme: A, file: ../keys/test-profile-a.pem}
  - {id: 27, scheme: B, file: ../keys/test-profile-b.pem}

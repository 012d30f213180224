# Frozen: names for the browser, and a key for any id.
ops: {api: true, hosts: [lab.example.com]}
keys:
  - {id: any, scheme: A, file: a.pem}

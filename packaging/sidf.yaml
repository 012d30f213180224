# Add a key with:  sidf keygen --scheme A --id 1 -o /etc/sidf/1.pem -c /etc/sidf/sidf.yaml
#                  chown sidf /etc/sidf/1.pem
# See /usr/share/doc/sidf/docs/configuration.md, and security.md before listening beyond loopback.
sbi:
  listen: 127.0.0.1:7777
ops:
  listen: 127.0.0.1:8080
reload_on_change: true
keys:

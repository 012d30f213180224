# Frozen: the time between PINGs to the gateway's UDM, and no PINGs to the NRF.
gateway: {listen: 127.0.0.50:7777, upstream: http://127.0.0.12:7777, ping_interval: 90}
nrf: {uri: http://127.0.0.10:7777, ping_interval: 0}

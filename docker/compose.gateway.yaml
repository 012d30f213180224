# Joins an existing core's network, in front of its UDM:
#   CORE_NETWORK=core_default docker compose -f compose.yaml -f compose.gateway.yaml up
services:
  sidf:
    command: [serve, -c, /etc/sidf/gateway.yaml]
    volumes:
      - ./gateway.yaml:/etc/sidf/gateway.yaml:ro
    networks: [core]
networks:
  core:
    external: true
    name: ${CORE_NETWORK:?name the core's network, as docker network ls shows it}

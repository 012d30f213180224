# Joins a core's network, by the name that `docker network ls` shows. Stop the core's functions, and in this folder:
#   CORE_NETWORK=core_default docker compose -f compose.yaml -f compose.gateway.yaml up -d --wait
# Only then make the UDM advertise sidf, and start them again. compose.core.yaml keeps that order by itself.
services:
  sidf:
    command: [serve, -c, /etc/sidf/gateway.yaml]
    volumes:
      - ./gateway.yaml:/etc/sidf/gateway.yaml:ro,z
    networks: [core]
networks:
  core:
    external: true
    name: ${CORE_NETWORK:?name the core's network, as docker network ls shows it}

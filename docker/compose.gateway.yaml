# Runs the gateway as a project of its own, on a core's network, whose name `docker network ls` shows.
# Stop the core's functions, and run this in this folder:
#   CORE_NETWORK=core_default docker compose -f compose.yaml -f compose.gateway.yaml up -d --wait
# Only then make the UDM advertise sidf, and start them again. compose.core.yaml keeps that order by itself.
services:
  sidf:
    command: [serve, -c, /etc/sidf/gateway.yaml]
    # No UE can register while the gateway is down.
    restart: unless-stopped
    volumes:
      - ./gateway.yaml:/etc/sidf/gateway.yaml:ro,z
    networks: [core]
networks:
  core:
    external: true
    name: ${CORE_NETWORK:?name the core's network, as docker network ls shows it}

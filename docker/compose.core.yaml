# Adds the gateway to a core's own project, whose UDM is the service `udm` on the default network. In the core's folder:
#   SIDF_DIR=/path/to/sidf docker compose -f core.yaml -f /path/to/sidf/docker/compose.core.yaml up
services:
  sidf:
    build:
      context: ${SIDF_DIR:?name the folder that holds the source of sidf}
      dockerfile: docker/Dockerfile
    image: sidf
    command: [serve, -c, /etc/sidf/gateway.yaml]
    # No UE can register while the gateway is down.
    restart: unless-stopped
    # This port serves the metrics and the inspector page.
    ports:
      - 127.0.0.1:${SIDF_PAGE_PORT:-8080}:8080
    volumes:
      - ${SIDF_DIR}/docker/gateway.yaml:/etc/sidf/gateway.yaml:ro,z
      - ${SIDF_DIR}/keys:/etc/sidf/keys:ro,z
    networks:
      default:
        # If the core's containers have fixed addresses, set SIDF_IP. sidf starts early, and could take one of theirs.
        ipv4_address: ${SIDF_IP:-}
    healthcheck:
      test: [CMD, sidf-health]
      interval: 2s
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 35s
  # Open5GS's UDM looks up the name that it advertises as it starts, and aborts if there is none yet.
  udm:
    depends_on:
      sidf: {condition: service_healthy}

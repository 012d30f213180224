# A lab service with the published test keys:  cd docker && docker compose up
services:
  sidf:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: sidf
    ports:
      - 127.0.0.1:7777:7777
      - 127.0.0.1:8080:8080
    volumes:
      - ./sidf.yaml:/etc/sidf/sidf.yaml:ro,z
      - ../keys:/etc/sidf/keys:ro,z
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    ulimits:
      memlock: 8388608
    # Longer than a drain, which with a gateway may take 28 s.
    stop_grace_period: 35s

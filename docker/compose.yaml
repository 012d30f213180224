# A lab service with the published test keys:  cd docker && docker compose up
name: sidf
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
    # sidf finishes its requests before it stops, which with a gateway may take 31 s.
    stop_grace_period: 35s
    read_only: true
    cap_drop: [ALL]
    # Two common settings are left out on purpose. Ubuntu's Docker snap starts no container that has no-new-privileges,
    # so the image has no setuid program instead. A rootless engine starts none whose memlock limit is above its user's.

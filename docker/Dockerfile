ARG BASE=debian:trixie-slim

FROM ${BASE} AS build
WORKDIR /sidf
COPY scripts scripts
RUN bash -c 'source scripts/lib.sh; install_packages build package' \
    && apt-get install -y --no-install-recommends lib25519-dev \
    && if [ "$(dpkg --print-architecture)" = amd64 ]; then apt-get install -y --no-install-recommends libcrypto-mb-dev; fi
COPY . .
RUN scripts/package

FROM ${BASE}
COPY --from=build /sidf/build/sidf_*.deb /tmp/
RUN apt-get update \
    && apt-get install -y --no-install-recommends /tmp/sidf_*.deb \
    && rm -rf /tmp/sidf_*.deb /var/lib/apt/lists/* /var/cache/apt/*
COPY docker/sidf-health /usr/local/bin/
# By number, so that Kubernetes can tell that it is not root.
USER 65532:65532
EXPOSE 7777 8080
HEALTHCHECK --interval=10s --timeout=3s CMD ["sidf-health"]
ENTRYPOINT ["sidf"]
CMD ["serve", "-c", "/etc/sidf/sidf.yaml"]

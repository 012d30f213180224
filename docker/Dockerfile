ARG BASE=debian:trixie-slim

# The compiler and the libraries. On a machine that cannot build sidf itself, the scripts build in this stage too.
FROM ${BASE} AS tools
WORKDIR /sidf
ENV LANG=C.UTF-8
COPY scripts/lib.sh scripts/packages.txt scripts/
RUN bash -c 'source scripts/lib.sh; apt_get update; apt_get install $(packages build backends package container)'
ARG PACKAGE_GROUPS=build
RUN bash -c 'source scripts/lib.sh; apt_get update; apt_get install $(packages $PACKAGE_GROUPS)'

FROM tools AS build
COPY . .
# The build sees no .git, so pass in what scripts/commit prints. `sidf --version` and a label then name the commit.
ARG SIDF_COMMIT
RUN scripts/package

FROM ${BASE}
COPY --from=build /sidf/build/sidf_*.deb /tmp/
# Without setuid programs no process can gain privileges, even where the engine cannot set no-new-privileges.
RUN apt-get update \
    && apt-get install -y --no-install-recommends /tmp/sidf_*.deb \
    && rm -rf /tmp/sidf_*.deb /var/lib/apt/lists/* /var/cache/apt/* \
    && find /usr -type f -perm /6000 -exec chmod ug-s {} +
COPY docker/sidf-health /usr/local/bin/
ARG SIDF_COMMIT
LABEL org.opencontainers.image.title="sidf" \
      org.opencontainers.image.description="Turns a concealed 5G subscriber identifier (SUCI) into its SUPI" \
      org.opencontainers.image.version="0.1.0" \
      org.opencontainers.image.revision="${SIDF_COMMIT}" \
      org.opencontainers.image.licenses="Apache-2.0"
# The user is given by number, so that Kubernetes can tell that it is not root.
USER 65532:65532
EXPOSE 7777 8080
HEALTHCHECK --interval=10s --timeout=3s CMD ["sidf-health"]
ENTRYPOINT ["sidf"]
CMD ["serve", "-c", "/etc/sidf/sidf.yaml"]

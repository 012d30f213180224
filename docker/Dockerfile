ARG BASE=debian:trixie-slim

# Also where the scripts build, on a machine that cannot.
FROM ${BASE} AS tools
WORKDIR /sidf
ENV LANG=C.UTF-8
COPY scripts/lib.sh scripts/packages.txt scripts/
RUN bash -c 'source scripts/lib.sh; apt_get update; apt_get install $(packages build backends package container)'
ARG PACKAGE_GROUPS=build
RUN bash -c 'source scripts/lib.sh; apt_get update; apt_get install $(packages $PACKAGE_GROUPS)'

FROM tools AS build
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

# From the project's root, after `mvn package -DskipTests`:
#   docker build --file docker/Dockerfile --tag gnss-broker .
# The base needs Java 17 or later on glibc, bash and coreutils. Nothing is run in the build, so an image for any
# architecture builds on any other.
ARG BASE_IMAGE=eclipse-temurin:17-jre
FROM ${BASE_IMAGE}

COPY deploy/bin/gnss-broker docker/healthcheck /opt/gnss-broker/bin/
COPY broker-server/target/gnss-broker.jar /opt/gnss-broker/share/gnss-broker/
COPY docker/broker.yaml /etc/gnss-broker/
# The file is there to make its folder, so that a new volume on it belongs to the broker.
COPY --chown=10001:10001 docker/volume.txt /var/lib/gnss-broker/

# The cache is in the volume since Docker mounts a tmpfs noexec. No class archive is made, since that takes a second
# JVM for a moment, which a memory limit may not allow.
ENV PATH=/opt/gnss-broker/bin:${PATH} \
    GNSS_BROKER_CACHE=/var/lib/gnss-broker/.cache \
    GNSS_BROKER_CDS=off

USER 10001:10001
VOLUME /var/lib/gnss-broker
WORKDIR /var/lib/gnss-broker
EXPOSE 8080 2101
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s CMD ["healthcheck"]
ENTRYPOINT ["gnss-broker"]
CMD ["run", "--config", "/etc/gnss-broker/broker.yaml"]

FROM maven:3.9.11-eclipse-temurin-21 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip package

FROM eclipse-temurin:21.0.8_9-jre-jammy
# The command takes the same JVM options as the ./simplexq launcher. A new volume inherits the owner of /data.
RUN mkdir -p /data /usr/local/bin && chown 10001:10001 /data \
 && printf '%s\n' '#!/bin/sh' \
      'case $1 in node) role=node ;; *) role=generator ;; esac' \
      'exec java @/opt/jvm/$role.options $SIMPLEXQ_JAVA_OPTS -jar /opt/simplexq.jar "$@"' \
      >/usr/local/bin/simplexq \
 && chmod 755 /usr/local/bin/simplexq
COPY --from=build /src/loadgen/target/simplexq.jar /opt/simplexq.jar
COPY --from=build /src/emulator/src/main/resources/jvm /opt/jvm
ENV LC_ALL=C.UTF-8
USER 10001:10001
EXPOSE 7000 8080 9100
# Both node and serve answer here when given --metrics-port 9100.
HEALTHCHECK --interval=5s --timeout=5s --start-period=2m CMD ["bash", "-c", \
  "exec 3<>/dev/tcp/127.0.0.1/9100 && printf 'GET /health HTTP/1.0\\r\\n\\r\\n' >&3 && read -r _ status _ <&3 && [ $status = 200 ]"]
ENTRYPOINT ["simplexq"]
CMD ["node", "--bind=0.0.0.0", "--port=7000", "--metrics-port=9100", "--data-dir=/data"]

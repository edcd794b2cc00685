# docker compose up, then http://localhost:3000 for Grafana and http://localhost:8080 to steer.
# NODES is 3, 7, 15 or 31, or as many as CODE takes, such as NODES=9 CODE=rs:6,3. See docs/deploy.md.
services:
  node:
    build: .
    image: simplexq:1.0.0
    pull_policy: never
    deploy:
      replicas: ${NODES:-7}
    environment:
      SIMPLEXQ_TOKEN: ${SIMPLEXQ_TOKEN:-}
    volumes:
      - /data # Unnamed, so that each replica gets its own.
    restart: on-failure

  # Nothing waits for this service. If it refuses NODES, Compose still attaches and shows why.
  loadgen:
    image: simplexq:1.0.0
    pull_policy: never
    command: serve --bind=0.0.0.0 --metrics-port=9100 --gateway-port=9000 --nodes=node:7000 ${SERVE_OPTIONS:-}
    environment:
      SIMPLEXQ_TOKEN: ${SIMPLEXQ_TOKEN:-}
      SERVE_NODES: ${NODES:-7}
      SERVE_CODE: ${CODE:-}
    ports:
      - 127.0.0.1:${CONTROL_PORT:-8080}:8080
      - 127.0.0.1:${GATEWAY_PORT:-9000}:9000
    depends_on:
      node:
        condition: service_healthy

  # These two have their configuration built in: SELinux or a private umask would bar a bind mount.
  prometheus:
    build:
      context: grafana
      dockerfile: prometheus.Dockerfile
      args:
        BASE: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=2d
      - --log.level=warn
    volumes:
      - prometheus:/prometheus
    ports:
      - 127.0.0.1:${PROMETHEUS_PORT:-9090}:9090
    healthcheck: # Without -Y off, BusyBox sends even this through a proxy that Docker passes in.
      test: [CMD, wget, -q, -Y, "off", -O, /dev/null, "http://127.0.0.1:9090/-/ready"]
      interval: 5s
      start_period: 1m
    depends_on:
      node:
        condition: service_healthy

  grafana:
    build:
      context: grafana
      dockerfile: grafana.Dockerfile
      args:
        BASE: grafana/grafana:12.2.1
    ports:
      - 127.0.0.1:${GRAFANA_PORT:-3000}:3000
    healthcheck:
      test: [CMD, wget, -q, -Y, "off", -O, /dev/null, "http://127.0.0.1:3000/api/health"]
      interval: 5s
      start_period: 2m
    depends_on:
      prometheus:
        condition: service_healthy

volumes:
  prometheus:

# SIMPLEXQ_TOKEN=... docker stack deploy --with-registry-auth -c docker-stack.yml simplexq
# See docs/deploy.md.
# With dnsrr a service's name gives every task's own address, which is how nodes are found.
version: "3.8"

x-simplexq: &simplexq
  image: ${SIMPLEXQ_IMAGE:-simplexq:1.0.0}
  environment: &token
    SIMPLEXQ_TOKEN: ${SIMPLEXQ_TOKEN:?set it to a secret, because Swarm publishes the control page on every interface}

x-on-a-manager: &on-a-manager
  endpoint_mode: dnsrr
  placement:
    constraints: [node.role == manager]

services:
  node:
    <<: *simplexq
    volumes:
      - data:/data
    deploy:
      replicas: ${NODES:-7}
      endpoint_mode: dnsrr
      placement:
        # With no limit, which is 0, the nodes of a lost host crowd onto the others and stay there.
        max_replicas_per_node: ${NODES_PER_HOST:-0}

  loadgen:
    <<: *simplexq
    command: serve --bind=0.0.0.0 --metrics-port=9100 --nodes=node:7000 ${SERVE_OPTIONS:-}
    environment:
      <<: *token
      SERVE_NODES: ${NODES:-7}
      SERVE_CODE: ${CODE:-}
    ports:
      - {target: 8080, published: 8080, mode: host}
    deploy: *on-a-manager

  prometheus:
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=2d
    configs:
      - {source: prometheus, target: /etc/prometheus/prometheus.yml}
    volumes:
      - prometheus:/prometheus
    ports:
      - {target: 9090, published: 9090, mode: host}
    deploy: *on-a-manager

  grafana:
    image: grafana/grafana:12.2.1
    configs:
      - {source: grafana, target: /etc/grafana/grafana.ini}
      - {source: datasource, target: /etc/grafana/provisioning/datasources/prometheus.yml}
      - {source: provider, target: /etc/grafana/provisioning/dashboards/simplexq.yml}
      - {source: theory, target: /etc/grafana/dashboards/theory.json}
      - {source: schedulers, target: /etc/grafana/dashboards/schedulers.json}
      - {source: cost, target: /etc/grafana/dashboards/cost.json}
      - {source: gateway, target: /etc/grafana/dashboards/gateway.json}
      - {source: upkeep, target: /etc/grafana/dashboards/upkeep.json}
      - {source: nodes, target: /etc/grafana/dashboards/nodes.json}
    ports:
      - {target: 3000, published: 3000, mode: host}
    deploy: *on-a-manager

volumes:
  data:
    name: "{{.Service.Name}}-{{.Task.Slot}}" # One for each replica.
  prometheus:

configs:
  prometheus: {file: grafana/prometheus.yml}
  grafana: {file: grafana/grafana.ini}
  datasource: {file: grafana/provisioning/datasources/prometheus.yml}
  provider: {file: grafana/provisioning/dashboards/simplexq.yml}
  theory: {file: grafana/dashboards/theory.json}
  schedulers: {file: grafana/dashboards/schedulers.json}
  cost: {file: grafana/dashboards/cost.json}
  gateway: {file: grafana/dashboards/gateway.json}
  upkeep: {file: grafana/dashboards/upkeep.json}
  nodes: {file: grafana/dashboards/nodes.json}

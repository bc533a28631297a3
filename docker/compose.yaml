# One broker with Prometheus and Grafana. Ports are published on loopback only.
#   GRAFANA_PASSWORD=... docker compose --file docker/compose.yaml up --build
services:
  broker:
    image: gnss-broker
    build:
      context: ..
      dockerfile: docker/Dockerfile
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:2101:2101"]
    volumes:
      - ./broker.yaml:/etc/gnss-broker/broker.yaml:ro
      - broker:/var/lib/gnss-broker
    # For a receiver on USB, with the number of the host's group dialout:
    # devices: [/dev/ttyACM0]
    # group_add: ["20"]

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../deploy/prometheus/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:11.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?choose a password for the Grafana user admin}
    volumes:
      - ./grafana/datasources.yaml:/etc/grafana/provisioning/datasources/gnss-broker.yaml:ro
      - ./grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/gnss-broker.yaml:ro
      - ../deploy/grafana:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana

volumes:
  broker:
  prometheus:
  grafana:

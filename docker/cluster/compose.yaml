# Three brokers joined through three NATS servers. Ports are published on loopback only, and NATS's not at all.
#   BASE_PASSWORD=... docker compose --file docker/cluster/compose.yaml up --build
x-nats: &nats
  image: nats:2.10
  restart: unless-stopped
  command:
    - --cluster_name=gnss
    - --cluster=nats://0.0.0.0:6222
    - --routes=nats://nats-1:6222,nats://nats-2:6222,nats://nats-3:6222

x-broker: &broker
  build:
    context: ../..
    dockerfile: docker/Dockerfile
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["./broker.yaml:/etc/gnss-broker/broker.yaml:ro"]

x-environment: &environment
  NATS_URL: nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
  BASE_PASSWORD: ${BASE_PASSWORD:?choose a password for bases that upload}

services:
  nats-1: *nats
  nats-2: *nats
  nats-3: *nats

  edge-1:
    <<: *broker
    environment: {<<: *environment, BROKER_NAME: edge-1}
    ports: ["127.0.0.1:8081:8080", "127.0.0.1:2101:2101"]
    # A simulated base to try it with: every broker serves it as the mountpoint SIM.
    command: [run, --config, /etc/gnss-broker/broker.yaml, --source, "SIM=sim://base"]

  edge-2:
    <<: *broker
    environment: {<<: *environment, BROKER_NAME: edge-2}
    ports: ["127.0.0.1:8082:8080", "127.0.0.1:2102:2101"]

  edge-3:
    <<: *broker
    environment: {<<: *environment, BROKER_NAME: edge-3}
    ports: ["127.0.0.1:8083:8080", "127.0.0.1:2103:2101"]

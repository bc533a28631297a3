# The config of every broker of the cluster: a base uploads to any of them, and a rover finds it on all.
http: 0.0.0.0:8080
cluster:
  url: ${NATS_URL}
  name: ${BROKER_NAME}
users:
  anonymous:
    read: ["*"]
  base:
    password: ${BASE_PASSWORD}
    publish: ["*"]
sources:
  uploads:
    url: ntrip-listen://0.0.0.0:2101/*
outputs:
  rovers:
    url: ntrip-listen://0.0.0.0:2101/*
    corrections: "*"

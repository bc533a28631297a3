# A caster for a network. Bases upload under their own names; a rover takes one by name, or the nearest.
sources:
  bases: ntrip-listen://0.0.0.0:2101/*
outputs:
  each:
    url: ntrip-listen://0.0.0.0:2101/*
    corrections: "*"
  near:
    url: ntrip-listen://0.0.0.0:2101/NEAR
    corrections: nearest
    max-distance: 40km
users:
  stations:
    password: ${STATION_PASSWORD}
    publish: ["*"]
  rovers:
    password: ${ROVER_PASSWORD}
    read: ["*"]
# To share the load and outlive a machine, run this on several, each under its own name:
# cluster: {url: "nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222", name: edge-1}

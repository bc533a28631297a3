# The image's own config: a simulated base and rover. Mount yours over /etc/gnss-broker/broker.yaml.
# A published port reaches only a listener on 0.0.0.0.
http: 0.0.0.0:8080
sources:
  base:
    url: sim://base
  rover:
    url: sim://rover
    corrections: base
outputs:
  rovers:
    url: ntrip-listen://0.0.0.0:2101/BASE
    corrections: base

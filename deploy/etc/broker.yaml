# The config of the gnss-broker service. As installed it opens no device and listens on loopback only.
# After a change: sudo systemctl reload gnss-broker
# The manual is in /usr/share/doc/gnss-broker.

# The dashboard, WebSocket, API and metrics.
http: 127.0.0.1:8080

# A base on USB, served to rovers as the NTRIP mountpoint BASE. `gnss-broker ports` lists the serial ports.
#sources:
#  base:
#    url: serial:///dev/ttyACM0
#    baud: 115200
#outputs:
#  rovers:
#    url: ntrip-listen://0.0.0.0:2101/BASE
#    corrections: base

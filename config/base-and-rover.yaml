# A base and a rover on this machine, with the rover's positions for other programs.
# Check with "gnss-broker check FILE"; run with "gnss-broker run --config FILE".
sources:
  base:
    # "gnss-broker ports" lists the names that stay the same when a device is plugged in again.
    url: serial:///dev/serial/by-id/usb-Swift_Piksi-if00
    baud: 115200
  rover:
    url: tcp://192.168.0.222:55555
    corrections: base # written back down the same link
outputs:
  positions:
    url: tcp-listen://127.0.0.1:55556
    topics: [rover/nav/*/FIX]
    format: json

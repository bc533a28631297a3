# A permanent station: its own caster, an upload to a public one, and a month of recordings.
http: 0.0.0.0:8080
sources:
  base: serial:///dev/ttyACM0
outputs:
  roof:
    url: ntrip-listen://0.0.0.0:2101/ROOF
    corrections: base
  public:
    url: ntrip://caster.example.org:2101/MYBASE
    password: ${CASTER_PASSWORD}
    corrections: base
  archive:
    url: file:///var/lib/gnss-broker/archive
    gzip: true
    keep: 30d
users:
  owner:
    password: ${OWNER_PASSWORD} # or password-hash, from "gnss-broker passwd"
    admin: true
  tractor:
    password: ${TRACTOR_PASSWORD}
    read: [base]

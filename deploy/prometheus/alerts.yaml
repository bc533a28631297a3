# Alerts for brokers that are scraped under the job name gnss-broker, at least every 30 s.
groups:
  - name: gnss-broker
    rules:
      - alert: GnssBrokerDown
        expr: up{job="gnss-broker"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The broker {{ $labels.instance }} cannot be scraped."

      # A source that takes corrections is a rover, and may be switched off. A link that only makes a source of each
      # upload has no frames of its own.
      - alert: GnssBaseSilent
        expr: gnss_broker_up{role="source"} == 0 unless gnss_broker_epochs_sent_total unless gnss_broker_uploaded_sources
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.link }} on {{ $labels.instance }} sends no valid frames."

      # A base that uploads under a wildcard mountpoint takes its metrics with it when it is retired. It may have moved
      # to another broker of the cluster, so the instance is left out.
      - alert: GnssBaseGone
        expr: max by (job, link) (max_over_time(gnss_broker_base_live[1h])) == 1 unless on (job, link) gnss_broker_up
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.link }} was a base in the last hour, and no broker has it now."

      - alert: GnssBaseWithoutEpochs
        expr: gnss_broker_base_live == 0 and max_over_time(gnss_broker_base_live[1d]) == 1 and gnss_broker_up == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.link }} on {{ $labels.instance }} sends frames but no observations. Check its antenna."

      - alert: GnssCorrectionsStale
        expr: gnss_broker_correction_age_seconds > 10
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "A rover of {{ $labels.link }} on {{ $labels.instance }} has had no epoch for over 10 s."

      - alert: GnssChecksumFailures
        expr: rate(gnss_broker_checksum_failures_total[5m]) > 0.01 * rate(gnss_broker_frames_received_total[5m])
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 1% of the frames of {{ $labels.link }} on {{ $labels.instance }} are damaged. Check the line."

      - alert: GnssClientsDropped
        expr: increase(gnss_broker_slow_clients_closed_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.link }} on {{ $labels.instance }} has closed clients that fell too far behind."

      - alert: GnssEpochsDropped
        expr: rate(gnss_broker_epochs_dropped_total[5m]) > 0.1 * rate(gnss_broker_epochs_sent_total[5m])
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.link }} on {{ $labels.instance }} is too slow for its corrections."

      # A recorder that deletes its oldest files stays level, and so does not alert.
      - alert: GnssDiskFilling
        expr: predict_linear(gnss_broker_disk_free_bytes[6h], 24 * 3600) < 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The disk of {{ $labels.link }} on {{ $labels.instance }} will be full within a day."

      - alert: GnssDiskTrouble
        expr: gnss_broker_finding{code=~"disk-.*"}
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.link }} on {{ $labels.instance }} is losing recordings: {{ $labels.code }}."

      - alert: GnssFinding
        expr: gnss_broker_finding{code!~"disk-.*"}
        for: 15m
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.link }} on {{ $labels.instance }}: {{ $labels.code }}. The broker's status says what to do."

# promtool test rules alerts-test.yaml
# Each case holds a link that must alert beside links that must not. Samples are a minute apart.
rule_files: [alerts.yaml]

tests:
  - name: a broker is down
    interval: 1m
    input_series:
      - {series: 'up{job="gnss-broker",instance="pi"}', values: 1 1 0 0}
      - {series: 'up{job="gnss-broker",instance="restarted"}', values: 1 1 0 1}
      - {series: 'up{job="other",instance="pi"}', values: 0x3}
    alert_rule_test:
      - {alertname: GnssBrokerDown, eval_time: 2m, exp_alerts: []}
      - alertname: GnssBrokerDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: gnss-broker, instance: pi}
            exp_annotations: {summary: The broker pi cannot be scraped.}

  - name: a silent base alerts, and a silent rover, an idle output or a wildcard mountpoint does not
    interval: 1m
    input_series:
      - {series: 'gnss_broker_up{instance="pi",link="base",role="source"}', values: 1 0 0 1}
      - {series: 'gnss_broker_up{instance="pi",link="rover",role="source"}', values: 0x3}
      - {series: 'gnss_broker_epochs_sent_total{instance="pi",link="rover",role="source"}', values: 0x3}
      - {series: 'gnss_broker_up{instance="pi",link="log",role="output"}', values: 0x3}
      - {series: 'gnss_broker_up{instance="pi",link="uploads",role="source"}', values: 0x3}
      - {series: 'gnss_broker_uploaded_sources{instance="pi",link="uploads",role="source"}', values: 0x3}
    alert_rule_test:
      - {alertname: GnssBaseSilent, eval_time: 1m, exp_alerts: []}
      - alertname: GnssBaseSilent
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: pi, link: base, role: source}
            exp_annotations: {summary: base on pi sends no valid frames.}
      - {alertname: GnssBaseSilent, eval_time: 3m, exp_alerts: []}

  - name: an upload that ends alerts, and one that moves to another broker does not
    interval: 1m
    input_series:
      - {series: 'gnss_broker_base_live{job="b",instance="one",link="ended"}', values: 1 1 stale}
      - {series: 'gnss_broker_up{job="b",instance="one",link="ended"}', values: 1 1 stale}
      - {series: 'gnss_broker_base_live{job="b",instance="one",link="moved"}', values: 1 1 stale}
      - {series: 'gnss_broker_up{job="b",instance="one",link="moved"}', values: 1 1 stale}
      - {series: 'gnss_broker_up{job="b",instance="two",link="moved"}', values: _ _ 1 1 1}
    alert_rule_test:
      - alertname: GnssBaseGone
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, job: b, link: ended}
            exp_annotations: {summary: 'ended was a base in the last hour, and no broker has it now.'}

  - name: a base that loses its observations alerts, and a source that never had any does not
    interval: 1m
    input_series:
      - {series: 'gnss_broker_base_live{instance="pi",link="base"}', values: 1 0 0}
      - {series: 'gnss_broker_up{instance="pi",link="base"}', values: 1x2}
      - {series: 'gnss_broker_base_live{instance="pi",link="compass"}', values: 0x2}
      - {series: 'gnss_broker_up{instance="pi",link="compass"}', values: 1x2}
      - {series: 'gnss_broker_base_live{instance="pi",link="unplugged"}', values: 1 0 0}
      - {series: 'gnss_broker_up{instance="pi",link="unplugged"}', values: 1 0 0}
    alert_rule_test:
      - alertname: GnssBaseWithoutEpochs
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: pi, link: base}
            exp_annotations: {summary: base on pi sends frames but no observations. Check its antenna.}

  - name: old corrections alert, and fresh ones or a link with no rover do not
    interval: 1m
    input_series:
      - {series: 'gnss_broker_correction_age_seconds{instance="pi",link="stale"}', values: 1 30 90}
      - {series: 'gnss_broker_correction_age_seconds{instance="pi",link="fresh"}', values: 1 30 1}
      - {series: 'gnss_broker_correction_age_seconds{instance="pi",link="empty"}', values: NaN NaN NaN}
    alert_rule_test:
      - alertname: GnssCorrectionsStale
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: pi, link: stale}
            exp_annotations: {summary: A rover of stale on pi has had no epoch for over 10 s.}

  - name: a noisy line and pure noise alert, and a rare failure does not
    interval: 1m
    input_series:
      - {series: 'gnss_broker_checksum_failures_total{instance="pi",link="noisy"}', values: 0+12x15}
      - {series: 'gnss_broker_frames_received_total{instance="pi",link="noisy"}', values: 0+600x15}
      - {series: 'gnss_broker_checksum_failures_total{instance="pi",link="noise"}', values: 0+3x15}
      - {series: 'gnss_broker_frames_received_total{instance="pi",link="noise"}', values: 0x15}
      - {series: 'gnss_broker_checksum_failures_total{instance="pi",link="good"}', values: 0+1x15}
      - {series: 'gnss_broker_frames_received_total{instance="pi",link="good"}', values: 0+600x15}
    alert_rule_test:
      - {alertname: GnssChecksumFailures, eval_time: 5m, exp_alerts: []}
      - alertname: GnssChecksumFailures
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: pi, link: noisy}
            exp_annotations: {summary: Over 1% of the frames of noisy on pi are damaged. Check the line.}
          - exp_labels: {severity: warning, instance: pi, link: noise}
            exp_annotations: {summary: Over 1% of the frames of noise on pi are damaged. Check the line.}

  - name: a dropped client alerts for ten minutes, and a restart does not
    interval: 1m
    input_series:
      - {series: 'gnss_broker_slow_clients_closed_total{instance="pi",link="tcp"}', values: 0 0 1x15}
      - {series: 'gnss_broker_slow_clients_closed_total{instance="pi",link="restarted"}', values: 5 5 0x15}
    alert_rule_test:
      - alertname: GnssClientsDropped
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, instance: pi, link: tcp}
            exp_annotations: {summary: tcp on pi has closed clients that fell too far behind.}
      - {alertname: GnssClientsDropped, eval_time: 15m, exp_alerts: []}

  - name: a radio that loses every third epoch alerts
    interval: 1m
    input_series:
      - {series: 'gnss_broker_epochs_dropped_total{instance="pi",link="radio"}', values: 0+20x15}
      - {series: 'gnss_broker_epochs_sent_total{instance="pi",link="radio"}', values: 0+40x15}
      - {series: 'gnss_broker_epochs_dropped_total{instance="pi",link="caster"}', values: 0+20x15}
      - {series: 'gnss_broker_epochs_sent_total{instance="pi",link="caster"}', values: 0+6000x15}
    alert_rule_test:
      - alertname: GnssEpochsDropped
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: pi, link: radio}
            exp_annotations: {summary: radio on pi is too slow for its corrections.}

  - name: a disk with hours left alerts, and a roomy or a level one does not
    interval: 1m
    input_series:
      - {series: 'gnss_broker_disk_free_bytes{instance="pi",link="card"}', values: 1000000000-1000000x120}
      - {series: 'gnss_broker_disk_free_bytes{instance="pi",link="roomy"}', values: 9000000000-1000000x120}
      - {series: 'gnss_broker_disk_free_bytes{instance="pi",link="level"}', values: 300000000x120}
    alert_rule_test:
      - alertname: GnssDiskFilling
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, instance: pi, link: card}
            exp_annotations: {summary: The disk of card on pi will be full within a day.}

  - name: a disk finding alerts at once, and any other when it has lasted
    interval: 1m
    input_series:
      - {series: 'gnss_broker_finding{instance="pi",link="log",code="disk-full"}', values: 1x15}
      - {series: 'gnss_broker_finding{instance="pi",link="base",code="port-failed"}', values: 1x15}
    alert_rule_test:
      - alertname: GnssDiskTrouble
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, instance: pi, link: log, code: disk-full}
            exp_annotations: {summary: 'log on pi is losing recordings: disk-full.'}
      - {alertname: GnssFinding, eval_time: 14m, exp_alerts: []}
      - alertname: GnssFinding
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: info, instance: pi, link: base, code: port-failed}
            exp_annotations: {summary: "base on pi: port-failed. The broker's status says what to do."}

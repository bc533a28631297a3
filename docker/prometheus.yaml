global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: gnss-broker
    static_configs:
      - targets: ["broker:8080"]

apiVersion: 1
providers:
  - name: gnss-broker
    type: file
    options:
      path: /etc/grafana/dashboards

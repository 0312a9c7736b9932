# Has the Prometheus Operator scrape each pod with a key. Apply it by itself, in a cluster that has the operator.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: lotproof
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: lotproof}
  podMetricsEndpoints:
    - port: http
      path: /metrics
      authorization:
        type: Bearer
        # One of the keys in api-keys.
        credentials: {name: lotproof, key: scrape-key}

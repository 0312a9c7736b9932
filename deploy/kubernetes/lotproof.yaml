apiVersion: apps/v1
kind: Deployment
metadata:
  name: lotproof
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels: {app.kubernetes.io/name: lotproof}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lotproof}
      # A scrape by these annotations sends no key. With API keys, use pod-monitor.yaml.
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
    spec:
      automountServiceAccountToken: false
      # The links would arrive as LOTPROOF_* variables.
      enableServiceLinks: false
      # Longer than preStop and LOTPROOF_DEADLINE_SECONDS together.
      terminationGracePeriodSeconds: 135
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: lotproof}
      containers:
        - name: lotproof
          image: lotproof:local
          ports:
            - {name: http, containerPort: 8000}
          env:
            - {name: LOTPROOF_POOL_SIZE, value: "2"}
            - {name: LOTPROOF_MAX_WORKER_BYTES, value: "2147483648"}
            - name: LOTPROOF_API_KEYS
              valueFrom:
                secretKeyRef: {name: lotproof, key: api-keys, optional: true}
          # No CPU limit: throttling would pause lot decisions along with the fits that used up the quota. The memory
          # limit covers the server, three workers and two workbook loaders at their caps.
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 9728Mi}
          startupProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 5
            timeoutSeconds: 2
          livenessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          lifecycle:
            # Keep answering until the Service has stopped sending requests here.
            preStop:
              exec:
                command: [sleep, "5"]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
---
apiVersion: v1
kind: Service
metadata:
  name: lotproof
spec:
  selector: {app.kubernetes.io/name: lotproof}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: lotproof
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: lotproof}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lotproof
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lotproof}

apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: boilerhouse
spec:
  # Never more: a second gate would find the first and stand back. For more sites, add a group.
  replicas: 1
  serviceName: boilerhouse
  selector:
    matchLabels: {app.kubernetes.io/name: boilerhouse}
  template:
    metadata:
      labels: {app.kubernetes.io/name: boilerhouse}
    spec:
      automountServiceAccountToken: false
      # Its variables would start with BOILERHOUSE_, as ours do.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 90
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: boilerhouse
          image: boilerhouse
          args: [run, --site, /sites, --data-dir, /data, --host, 0.0.0.0, --watch]
          envFrom:
            # BOILERHOUSE_ADMIN_TOKEN, BOILERHOUSE_MQTT_URL, BOILERHOUSE_STORE_URL and so on.
            - secretRef: {name: boilerhouse}
          ports:
            - {name: http, containerPort: 8080}
          # Not /healthz: a restart does not bring a broker back.
          startupProbe:
            httpGet: {path: /metrics, port: http}
            periodSeconds: 10
            failureThreshold: 60
            timeoutSeconds: 10
          livenessProbe:
            httpGet: {path: /metrics, port: http}
            periodSeconds: 30
            timeoutSeconds: 20
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: sites, mountPath: /sites, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: sites, configMap: {name: sites}}
        - {name: scratch, emptyDir: {}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 60Gi}

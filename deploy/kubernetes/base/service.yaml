apiVersion: v1
kind: Service
metadata:
  name: boilerhouse
spec:
  selector: {app.kubernetes.io/name: boilerhouse}
  ports:
    - {name: http, port: 8080, targetPort: http}

apiVersion: 1
providers:
  - name: boilerhouse
    type: file
    folder: Boilerhouse
    options:
      path: /dashboards

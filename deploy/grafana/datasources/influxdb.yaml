apiVersion: 1
datasources:
  - name: Boilerhouse
    uid: boilerhouse
    type: influxdb
    access: proxy
    url: http://influxdb:8086
    isDefault: true
    # InfluxQL. InfluxDB 2 maps a database name to the bucket of the same name by itself.
    jsonData:
      dbName: boilerhouse
      httpMode: GET
      httpHeaderName1: Authorization
      timeInterval: 1m
    secureJsonData:
      httpHeaderValue1: Token ${INFLUX_TOKEN}

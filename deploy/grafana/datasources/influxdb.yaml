apiVersion: 1
# First, so that no secret of an earlier start stays in Grafana's database.
deleteDatasources:
  - {name: Boilerhouse, orgId: 1}
datasources:
  - name: Boilerhouse
    uid: boilerhouse
    orgId: 1
    type: influxdb
    access: proxy
    url: http://influxdb:8086
    isDefault: true
    # Made by read-only-login.sh.
    user: grafana
    secureJsonData:
      # With braces, Grafana would expand a "$" in the password too.
      password: $INFLUX_READER_PASSWORD
    # InfluxQL. InfluxDB 2 maps a database name to the bucket of the same name by itself.
    jsonData:
      dbName: boilerhouse
      # The queries of a panel with many flats are too long for an address.
      httpMode: POST
      timeInterval: 1m

#!/bin/sh
# Gives Grafana a login to InfluxDB 2 that can read one bucket and do nothing else.
# Unlike a token, such a login takes a password of our choosing, which Grafana can know beforehand.
set -eu
bucket_id=$(influx bucket list --name boilerhouse --hide-headers | awk 'NR == 1 { print $1 }')
if [ -z "$bucket_id" ]; then
  echo "InfluxDB is not ready yet." >&2
  sleep 2
  exit 1
fi
# Made anew, so that a changed password takes effect. The first time there is none to delete.
influx v1 auth delete --username grafana >/dev/null 2>&1 || true
influx v1 auth create --username grafana --password "$INFLUX_READER_PASSWORD" \
  --read-bucket "$bucket_id"

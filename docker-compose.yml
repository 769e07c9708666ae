# Needs ./site.yaml and the secrets from "make .env". See docs/installer/deployment.md.
name: boilerhouse

x-healthcheck: &healthcheck
  interval: 30s
  timeout: 15s
  retries: 3
  start_period: 60s

x-site-file: &site-file
  type: bind
  source: ./site.yaml
  target: /etc/boilerhouse/site.yaml
  read_only: true
  bind: {create_host_path: false}

x-environment: &environment
  BOILERHOUSE_MQTT_URL: mqtt://mosquitto:1883
  BOILERHOUSE_MQTT_USERNAME: boilerhouse
  BOILERHOUSE_MQTT_PASSWORD: ${MQTT_PASSWORD:?run make .env}
  BOILERHOUSE_MQTT_CLIENT_ID_SUFFIX: ${MQTT_CLIENT_ID_SUFFIX:-}
  BOILERHOUSE_STORE_URL: http://influxdb:8086
  BOILERHOUSE_STORE_BUCKET: boilerhouse
  BOILERHOUSE_STORE_ORG: boilerhouse
  BOILERHOUSE_STORE_TOKEN: ${INFLUX_TOKEN:?run make .env}
  NOTIFY_URL: ${NOTIFY_URL:-}
  HEARTBEAT_URL: ${HEARTBEAT_URL:-}

# A .env without a password for it still works: Grafana knows its own anyway.
x-influx-reader: &influx-reader
  INFLUX_READER_PASSWORD: ${INFLUX_READER_PASSWORD:-${GRAFANA_PASSWORD}}

x-running: &running
  restart: unless-stopped
  logging:
    driver: local

# No service waits for InfluxDB: heat must not depend on it, and ingest has its spool.
x-service: &service
  <<: *running
  build: {context: ., dockerfile: deploy/Dockerfile}
  environment: *environment
  volumes: [*site-file, "data:/data"]
  depends_on: [mosquitto]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  stop_grace_period: 20s

services:
  mosquitto:
    <<: *running
    image: eclipse-mosquitto:2.0
    entrypoint: [/bin/sh, /mosquitto/config/start.sh]
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD:?run make .env}
      MQTT_DEVICES_PASSWORD: ${MQTT_DEVICES_PASSWORD:?run make .env}
      MQTT_HOME_ASSISTANT_PASSWORD: ${MQTT_HOME_ASSISTANT_PASSWORD:-}
    ports: ["${MQTT_BIND:-127.0.0.1}:1883:1883", "${MQTTS_BIND:-127.0.0.1}:8883:8883"]
    volumes:
      - ./deploy/mosquitto:/mosquitto/config:ro
      - ./deploy/tls:/mosquitto/tls:ro
      - rules:/mosquitto/rules:ro
      - mosquitto:/mosquitto/data
    depends_on:
      rules: {condition: service_completed_successfully}
    healthcheck:
      <<: *healthcheck
      test: [CMD-SHELL, 'mosquitto_pub -u boilerhouse -P "$$MQTT_PASSWORD" -t boilerhouse/_/ping -n']

  influxdb:
    <<: *running
    image: influxdb:2.7
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?run make .env}
      DOCKER_INFLUXDB_INIT_ORG: boilerhouse
      DOCKER_INFLUXDB_INIT_BUCKET: boilerhouse
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${INFLUX_TOKEN:?run make .env}
    ports: ["127.0.0.1:8086:8086"]
    volumes: ["influxdb:/var/lib/influxdb2", "influxdb-config:/etc/influxdb2"]
    healthcheck:
      <<: *healthcheck
      test: [CMD, influx, ping]

  grafana:
    <<: *running
    image: grafana/grafana:12.1.1
    environment:
      <<: *influx-reader
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run make .env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_NEWS_NEWS_FEED_ENABLED: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
    ports: ["${HTTP_BIND:-127.0.0.1}:3000:3000"]
    volumes:
      - ./deploy/grafana/datasources:/etc/grafana/provisioning/datasources:ro
      - ./deploy/grafana/dashboards:/etc/grafana/provisioning/dashboards:ro
      - dashboards:/dashboards:ro
      - grafana:/var/lib/grafana
    depends_on:
      grafana-login: {condition: service_started}
      dashboards: {condition: service_completed_successfully}
    healthcheck:
      <<: *healthcheck
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]

  # Tries at each start until InfluxDB is up. Its setup scripts would run on a new volume only.
  grafana-login:
    <<: *running
    image: influxdb:2.7
    entrypoint: [/bin/sh, /read-only-login.sh]
    environment:
      <<: *influx-reader
      INFLUX_HOST: http://influxdb:8086
      INFLUX_ORG: boilerhouse
      INFLUX_TOKEN: ${INFLUX_TOKEN:?run make .env}
    volumes: ["./deploy/grafana/read-only-login.sh:/read-only-login.sh:ro"]
    depends_on: [influxdb]
    restart: on-failure

  # Runs once at each start, to draw the dashboards from the site file.
  dashboards:
    <<: *service
    command: [dashboards, --out, /dashboards]
    volumes: [*site-file, "dashboards:/dashboards"]
    depends_on: []
    restart: "no"

  # Likewise, for the broker's access rules.
  rules:
    <<: *service
    command: [acl, --out, /rules/acl]
    environment:
      <<: *environment
      BOILERHOUSE_ALLOW: ${MQTT_ALLOW:-}
    volumes: [*site-file, "rules:/rules"]
    depends_on: []
    restart: "no"

  ingest:
    <<: *service
    command: [run, ingest]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, ingest]

  # Idle unless the site has buses. For a serial port, see docs/installer/field-buses.md.
  fieldbus:
    <<: *service
    command: [run, fieldbus]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, fieldbus]

  metering:
    <<: *service
    command: [run, metering]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, metering]

  boiler:
    <<: *service
    command: [run, boiler]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, boiler]

  solar:
    <<: *service
    command: [run, solar]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, solar]

  gate:
    <<: *service
    command: [run, gate]
    # So it stops first, and its safe values are still written.
    depends_on: [mosquitto, fieldbus]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, gate]

  diagnostics:
    <<: *service
    command: [run, diagnostics]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, diagnostics]

  api:
    <<: *service
    command: [run, api, --host, 0.0.0.0]
    environment:
      <<: *environment
      BOILERHOUSE_ADMIN_TOKEN: ${BOILERHOUSE_ADMIN_TOKEN:?run make .env}
      BOILERHOUSE_TLS_CERT: ${HTTPS:+/tls/server.crt}
      BOILERHOUSE_TLS_KEY: ${HTTPS:+/tls/server.key}
    volumes: [*site-file, "data:/data", "./deploy/tls:/tls:ro"]
    ports: ["${HTTP_BIND:-127.0.0.1}:8080:8080"]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, api]

  # With "--profile simulator": the simulated block, for the site file of "init --simulated".
  simulator:
    <<: *service
    profiles: [simulator]
    command: [simulate]
    healthcheck:
      <<: *healthcheck
      test: [CMD, boilerhouse, health, simulator]

volumes:
  data:
  dashboards:
  grafana:
  influxdb:
  influxdb-config:
  mosquitto:
  rules:

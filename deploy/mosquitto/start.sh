#!/bin/sh
# Starts Mosquitto with the passwords that are in the environment, and the site's access rules.
set -eu
umask 077
cd /mosquitto/data
rm -rf passwords listeners
mosquitto_passwd -c -b passwords boilerhouse "$MQTT_PASSWORD"
mosquitto_passwd -b passwords devices "$MQTT_DEVICES_PASSWORD"
if [ -n "${MQTT_HOME_ASSISTANT_PASSWORD:-}" ]; then
  mosquitto_passwd -b passwords homeassistant "$MQTT_HOME_ASSISTANT_PASSWORD"
fi
cp /mosquitto/config/acl acl
if [ -f /mosquitto/rules/acl ]; then cp /mosquitto/rules/acl acl; fi
mkdir listeners
if [ -f /mosquitto/tls/server.crt ]; then
  cp /mosquitto/tls/server.crt /mosquitto/tls/server.key listeners/
  cp /mosquitto/config/tls.conf listeners/
fi
# Started as root, Mosquitto turns into this user before it reads the files.
if [ "$(id -u)" -eq 0 ]; then chown -R mosquitto:mosquitto /mosquitto/data; fi
exec mosquitto -c /mosquitto/config/mosquitto.conf

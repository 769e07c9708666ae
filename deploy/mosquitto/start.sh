#!/bin/sh
# Starts Mosquitto with the passwords that are in the environment.
set -eu
umask 077
rm -f /mosquitto/data/passwords
mosquitto_passwd -c -b /mosquitto/data/passwords boilerhouse "$MQTT_PASSWORD"
mosquitto_passwd -b /mosquitto/data/passwords devices "$MQTT_DEVICES_PASSWORD"
cp /mosquitto/config/acl /mosquitto/data/acl
# Started as root, Mosquitto turns into this user before it reads the files.
if [ "$(id -u)" -eq 0 ]; then chown -R mosquitto /mosquitto/data; fi
exec mosquitto -c /mosquitto/config/mosquitto.conf

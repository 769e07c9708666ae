"""Writes the `.env` file for docker-compose.yml, with fresh secrets."""

import secrets
import sys
from pathlib import Path

SECRETS = (
    "BOILERHOUSE_ADMIN_TOKEN",
    "MQTT_PASSWORD",
    "MQTT_DEVICES_PASSWORD",
    "MQTT_HOME_ASSISTANT_PASSWORD",
    "MQTT_CLIENT_ID_SUFFIX",
    "INFLUX_PASSWORD",
    "INFLUX_TOKEN",
    "INFLUX_READER_PASSWORD",
    "GRAFANA_PASSWORD",
)
CHOICES = """
# Ports are open to this computer only. 0.0.0.0 opens them to the network.
MQTT_BIND=127.0.0.1
MQTTS_BIND=127.0.0.1
HTTP_BIND=127.0.0.1
"""


def main(path: Path) -> None:
    path.touch(mode=0o600, exist_ok=False)
    path.write_text("".join(f"{name}={secrets.token_hex(20)}\n" for name in SECRETS) + CHOICES)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

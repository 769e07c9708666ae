"""Where the site's broker is."""

import socket
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.locks import is_held
from boilerhouse_models.site.sections.connections import Mqtt

MQTT_PORT = 1883
KEEPALIVE_S = 30
# Without it, each small message waits 40 ms for the acknowledgement of the one before.
NO_DELAY = (socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
EMBEDDED_PORT_FILE = "broker.port"
# By port file, for the brokers of this process, which must be found even if that file fails.
hosted_ports: dict[Path, int] = {}


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = None


def broker_address(context: Context) -> Address:
    """Raises `ConnectionError` if the site has the embedded broker and nobody hosts it."""
    mqtt = context.site.mqtt
    if mqtt is None:
        return Address("127.0.0.1", _embedded_port(context))
    url = urlsplit(mqtt.url)
    secure = url.scheme == "mqtts"
    return Address(
        url.hostname or "",
        url.port or (8883 if secure else MQTT_PORT),
        mqtt.username,
        mqtt.password.get_secret_value() if mqtt.password else None,
        _tls(mqtt) if secure else None,
    )


def client_id(context: Context, name: str) -> str:
    """Whoever knows it can throw us off the broker and drop our queue, hence the suffix."""
    mqtt = context.site.mqtt
    suffix = (
        f".{mqtt.client_id_suffix.get_secret_value()}" if mqtt and mqtt.client_id_suffix else ""
    )
    return f"boilerhouse.{context.site.id}.{name}{suffix}"


def describe_broker(context: Context) -> str:
    return f"the broker at {context.site.mqtt.url}" if context.site.mqtt else "the embedded broker"


def _tls(mqtt: Mqtt) -> ssl.SSLContext:
    try:
        tls = ssl.create_default_context(cafile=mqtt.ca_file)
        if mqtt.cert_file:
            tls.load_cert_chain(mqtt.cert_file, mqtt.key_file, password="")
    except OSError as error:
        files = ", ".join(filter(None, (mqtt.ca_file, mqtt.cert_file, mqtt.key_file)))
        raise ConnectionError(f"cannot use {files} for TLS ({error.strerror})") from None
    return tls


def _embedded_port(context: Context) -> int:
    path = context.path(EMBEDDED_PORT_FILE)
    if path in hosted_ports:
        return hosted_ports[path]
    # An unlocked file is left over, and its port may be someone else's by now.
    if is_held(path) and (port := path.read_bytes().strip()).isdigit() and len(port) <= 5:
        return int(port)
    raise ConnectionError("it is not running; start 'boilerhouse run' with the same --data-dir")

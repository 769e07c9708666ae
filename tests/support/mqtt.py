import json
import threading
from typing import NamedTuple

from paho.mqtt import client as mqtt

from boilerhouse.infrastructure.bus.address import NO_DELAY
from tests.support.waiting import eventually


class Heard(NamedTuple):
    topic: str
    payload: str
    retained: bool


def _encoded(payload):
    return json.dumps(payload) if isinstance(payload, dict) else payload


class Probe:
    """A plain MQTT client that plays devices and hears everything."""

    def __init__(self, port, username=None, password=None, topic="#", ca_file=None):
        self.heard = []
        self.answer = lambda topic, payload: ()
        self.refused = None
        self._subscribed = threading.Event()
        self._client = client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        client.username_pw_set(username, password)
        client.reconnect_delay_set(0.1, 0.2)
        client.on_connect = lambda _, __, ___, code, ____: self._on_connect(code, topic)
        client.on_subscribe = lambda *_: self._subscribed.set()
        client.on_disconnect = lambda *_: self._subscribed.clear()
        client.on_message = lambda _, __, message: self._on_message(message)
        if ca_file:
            client.tls_set(ca_file)
        client.on_socket_open = lambda _, __, opened: opened.setsockopt(*NO_DELAY)
        client.connect("127.0.0.1", port)

    def _on_connect(self, code, topic):
        if code.is_failure:
            self.refused = str(code)
        else:
            self._client.subscribe(topic)

    def _on_message(self, message):
        heard = Heard(message.topic, message.payload.decode(errors="replace"), message.retain)
        for answer in self.answer(heard.topic, heard.payload):
            self._client.publish(*answer)
        self.heard.append(heard)

    def __enter__(self):
        self._client.loop_start()
        eventually(lambda: self.refused or self._subscribed.is_set())
        return self

    def __exit__(self, *_):
        self._client.disconnect()
        self._client.loop_stop()

    @property
    def is_subscribed(self):
        return self._subscribed.is_set()

    def publish(self, topic, payload, retain=False):
        assert self._subscribed.wait(30)
        self._client.publish(topic, _encoded(payload), qos=1, retain=retain).wait_for_publish(30)

    def publish_all(self, topic, payloads):
        """Without a wait after each, which on a default Mosquitto takes 40 ms."""
        *most, last = payloads
        for payload in most:
            self._client.publish(topic, _encoded(payload), qos=1)
        self.publish(topic, last)

    def send(self, topic, payload):
        """At QoS 1, without waiting, and also while the broker is away."""
        self._client.publish(topic, _encoded(payload), qos=1)

    def payloads(self, topic):
        return [message.payload for message in self.heard if message.topic == topic]

    def last(self, topic):
        return self.payloads(topic)[-1]

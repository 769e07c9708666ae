"""What ingest is compared with. Each is a process: python -m benchmarks.rivals NAME PORT [URL]"""

import asyncio
import json
import socket
import sys

import aiomqtt
from influxdb_client import InfluxDBClient, Point
from paho.mqtt import client as mqtt

TOPICS = "sensors/#"
BATCH_POINTS = 5000
_NO_DELAY = (socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


async def bridge(port: str, url: str) -> None:
    """The usual script: a `Point` of four fields for each message, batched in memory."""
    influx, batch = InfluxDBClient(url, token=""), []

    def write(points: list[Point]) -> None:
        influx.api_client.call_api(
            "/write",
            "POST",
            query_params=[("db", "plant")],
            header_params={"Content-Type": "text/plain"},
            body="\n".join(point.to_line_protocol() for point in points),
        )

    async with aiomqtt.Client(
        "127.0.0.1", int(port), identifier="bridge", clean_session=False, socket_options=[_NO_DELAY]
    ) as client:
        await client.subscribe(TOPICS, qos=1)
        print("Subscribed.", flush=True)
        async for message in client.messages:
            fields = json.loads(message.payload)
            point = Point("bridged").tag("topic", message.topic.value)
            point.time(fields.pop("ts") * 10**9)
            for name, value in fields.items():
                point.field(name, float(value))
            batch.append(point)
            if len(batch) == BATCH_POINTS:
                await asyncio.to_thread(write, batch)
                batch = []


def bare(port: str) -> None:
    """Counts, and stores nothing."""
    count = 0

    def on_message(*_: object) -> None:
        nonlocal count
        count += 1
        if count % BATCH_POINTS == 0:
            print(count, flush=True)

    client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, "bare", clean_session=False)
    client.on_socket_open = lambda _, __, opened: opened.setsockopt(*_NO_DELAY)
    client.on_connect = lambda *_: client.subscribe(TOPICS, qos=1)
    client.on_subscribe = lambda *_: print("Subscribed.", flush=True)
    client.on_message = on_message
    client.connect("127.0.0.1", int(port))
    client.loop_forever()


if __name__ == "__main__":
    name, *arguments = sys.argv[1:]
    asyncio.run(bridge(*arguments)) if name == "bridge" else bare(*arguments)

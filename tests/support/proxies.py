"""Go-betweens on loopback: one that overhears MQTT, and one that makes InfluxDB misbehave."""

import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import BaseRequestHandler, ThreadingTCPServer

import httpx

from tests.support.servers import free_port

_PUBLISH, _PUBACK = 3, 4
_REPEATED = 0x08


class _Serving:
    daemon_threads = True
    block_on_close = False
    request_queue_size = 64

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """Either side is killed on purpose."""


def _packets(stream):
    """Each packet's first byte, its body, and the whole of it."""
    while head := stream.read(2):
        while head[-1] > 127:
            head += stream.read(1) or b"\0"
        body = stream.read(sum((digit & 127) << 7 * n for n, digit in enumerate(head[1:])))
        yield head[0], body, head + body


class _Overhearing(BaseRequestHandler):
    def handle(self):
        self.delivered = {}
        with socket.create_connection(("127.0.0.1", self.server.broker_port)) as broker:
            threading.Thread(target=self.relay, args=(broker, self.request), daemon=True).start()
            self.relay(self.request, broker)

    def relay(self, source, target):
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for first, body, packet in _packets(source.makefile("rb")):
                if source is not self.request and first >> 4 == _PUBLISH and first & 6:
                    at = 2 + int.from_bytes(body[:2])
                    self.delivered[body[at : at + 2]] = body[2:at].decode(), body[at + 2 :]
                    if not first & _REPEATED:
                        self.server.offered_as_new.append(self.delivered[body[at : at + 2]])
                elif source is self.request and first >> 4 == _PUBACK:
                    self.server.acknowledged.append(self.delivered.pop(body[:2]))
                target.sendall(packet)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)


class MqttTap(_Serving, ThreadingTCPServer):
    """Its lists have the topic, and the rest of the packet, of messages from the broker."""

    def __init__(self, broker_port):
        self.port, self.broker_port = free_port(), broker_port
        self.acknowledged, self.offered_as_new = [], []
        super().__init__(("127.0.0.1", self.port), _Overhearing)


class _Forwarding(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if status := self.server.status if self.path != "/ping" else None:
            self.server.refused += 1
            headers, content = {"Retry-After": "1"}, b'{"error": "made to fail"}'
        else:
            answer = self.server.client.request(self.command, self.path, content=body)
            status, content = answer.status_code, answer.content
            headers = {"X-Influxdb-Version": answer.headers["X-Influxdb-Version"]}
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(content)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    do_POST = do_GET  # noqa: N815

    def log_message(self, *_):
        pass


class FaultyInflux(_Serving, ThreadingHTTPServer):
    """While `status` is set, that is the answer to every write and query."""

    def __init__(self, influxd):
        self.status, self.refused, self.client = None, 0, httpx.Client(base_url=influxd.url)
        self.client.timeout = None
        super().__init__(("127.0.0.1", free_port()), _Forwarding)
        self.section = f'store: {{url: "http://127.0.0.1:{self.server_port}", bucket: plant}}\n'

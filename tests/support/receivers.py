"""Receivers of notifications, on loopback."""

import threading
from contextlib import contextmanager, suppress
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, HTTPServer, ThreadingHTTPServer

from aiosmtpd.controller import Controller

from tests.support.servers import free_port


@contextmanager
def web_receiver():
    """Its `posts` are paths and bodies. It answers with its `status`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"])).decode()
            status = server.status
            (server.posts if status == 200 else server.refused).append((self.path, body))
            self.send_response(status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.posts, server.refused, server.status = [], [], 200
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@contextmanager
def heartbeat_monitor():
    """Its `pings` are paths. It answers with `status` and `body`, once `answering` is set."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.pings.append(self.path)
            server.answering.wait()
            with suppress(OSError):
                self.send_response(server.status)
                self.end_headers()
                self.wfile.write(server.body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pings, server.status, server.body = [], 200, b"OK"
        server.answering = threading.Event()
        server.answering.set()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.answering.set()
        server.shutdown()


@contextmanager
def mail_receiver():
    class Inbox(list):
        async def handle_DATA(self, server, session, envelope):  # noqa: N802
            self.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    inbox = Inbox()
    inbox.port = free_port()
    controller = Controller(inbox, "127.0.0.1", inbox.port, server_hostname="localhost")
    controller.start()
    yield inbox
    controller.stop()

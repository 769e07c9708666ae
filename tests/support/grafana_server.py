"""A stand-in for the routes of Grafana's HTTP API that a push uses."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

TOKEN = "glsa_a-token-for-the-tests"


class GrafanaServer(ThreadingHTTPServer):
    """Served below /grafana. `answers` replaces the answer to a method and route."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/grafana"
        self.data_sources = {"boilerhouse": {"type": "influxdb", "jsonData": {"dbName": "plant"}}}
        self.folders, self.dashboards, self.answers = {}, {}, {}

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def answer(self, method, route, query, body):
        match method, route.split("/"):
            case "GET", ["datasources", "uid", uid] if uid in self.data_sources:
                return 200, {"uid": uid} | self.data_sources[uid]
            case "GET", ["folders"]:
                return 200, [{"uid": uid, "title": title} for uid, title in self.folders.items()]
            case "POST", ["folders"]:
                if body["uid"] in self.folders:
                    return 409, {"message": "The folder exists"}
                self.folders[body["uid"]] = body["title"]
                return 200, body
            case "POST", ["dashboards", "db"]:
                return self._save(body)
            case "GET", ["search"]:
                inside = query["folderUIDs"]
                return 200, [{"uid": u} for u, (at, _) in self.dashboards.items() if at in inside]
            case "DELETE", ["dashboards", "uid", uid] if uid in self.dashboards:
                return 200, {"title": self.dashboards.pop(uid)[1]["title"]}
        return 404, {"message": "Not found"}

    def _save(self, body):
        board, folder = body["dashboard"], body.get("folderUid")
        if not board.get("title") or len(board["uid"]) > 40 or folder not in {None, *self.folders}:
            return 400, {"message": "Bad request"}
        if board.get("id") is not None:
            return 404, {"message": "No dashboard has this id"}
        if board["uid"] in self.dashboards and not body.get("overwrite"):
            return 412, {"message": "Changed meanwhile", "status": "version-mismatch"}
        self.dashboards[board["uid"]] = folder, board
        return 200, {"uid": board["uid"], "status": "success"}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        route = address.path.removeprefix("/grafana/api/")
        body = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "null")
        if (self.command, route) in self.server.answers:
            status, answer = self.server.answers[self.command, route]
        elif self.headers["Authorization"] != f"Bearer {TOKEN}":
            status, answer = 401, {"message": "Invalid API key"}
        else:
            status, answer = self.server.answer(self.command, route, parse_qs(address.query), body)
        is_page = isinstance(answer, str)
        self.send_response(status)
        self.send_header("Content-Type", "text/html" if is_page else "application/json")
        self.end_headers()
        self.wfile.write((answer if is_page else json.dumps(answer)).encode())

    do_POST = do_DELETE = do_GET  # noqa: N815

    def log_message(self, *_):
        """The tests look at what it holds."""

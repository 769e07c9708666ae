"""Boilerhouse as a user runs it: real processes, a site file and REST."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import httpx

from tests.support.servers import TRUSTED, free_port
from tests.support.waiting import eventually

TOKEN = "a-token-for-the-tests"


def children_of(pid):
    children = []
    for thread in Path(f"/proc/{pid}/task").iterdir():
        with suppress(FileNotFoundError, ProcessLookupError):  # The thread has just ended.
            children += map(int, (thread / "children").read_text().split())
    return children


def solver_of(process):
    """The id of the solver that a running boiler service has started."""
    (child,) = children_of(process.pid)
    return child


class Boilerhouse:
    def __init__(self, directory, command=(sys.executable, "-m", "boilerhouse")):
        self.directory = directory
        self.port = free_port()
        self.environment = {"BOILERHOUSE_ADMIN_TOKEN": TOKEN}
        self.site_id = "test"
        self.http = httpx.Client(
            base_url=f"http://127.0.0.1:{self.port}",
            headers={"Authorization": f"Bearer {TOKEN}"},
            timeout=30,
            verify=TRUSTED,
        )
        self._command = command
        self._processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.http.close()
        for process in self._processes:
            process.kill()
            process.wait()
        print(self.log)  # Shown if the test fails.

    @property
    def log(self):
        path = self.directory / "boilerhouse.log"
        return path.read_text() if path.exists() else ""

    def write_site(self, *parts):
        (self.directory / "site.yaml").write_text("".join(parts))

    def call(self, *arguments):
        """Runs a command to its end."""
        return subprocess.run(
            **self._invocation(arguments), capture_output=True, text=True, timeout=600
        )

    def json(self, *arguments):
        result = self.call(*arguments, "--json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def start(self, *arguments):
        with (self.directory / "boilerhouse.log").open("a") as log:
            process = subprocess.Popen(**self._invocation(arguments), stdout=log, stderr=log)
        self._processes.append(process)
        return process

    def run(self, *services):
        """Starts services in one process, and waits until they are up."""
        started = self.log.count("Running ")
        process = self.start("run", *services, "--port", self.port, "--broker-port", 0)
        eventually(lambda: process.poll() is not None or self.log.count("Running ") > started)
        assert process.poll() is None, self.log
        return process

    def reload(self, process):
        done = self.log.count("Read the site files again")
        process.send_signal(signal.SIGHUP)
        eventually(lambda: self.log.count("Read the site files again") > done)

    def stop(self, process):
        process.terminate()
        assert process.wait(30) == 0

    def request(self, method, route, body=None, **parameters):
        url = f"/api/v1/sites/{self.site_id}/{route}"
        return self.http.request(method, url, json=body, params=parameters)

    def get(self, route, **parameters):
        return self.request("GET", route, **parameters).raise_for_status().json()

    def put(self, route, **body):
        return self.request("PUT", route, body).raise_for_status().json()

    def by_id(self, route):
        return {entry["id"]: entry for entry in self.get(route)}

    def metric(self, name):
        lines = self.http.get("/metrics").text.splitlines()
        return [float(line.split()[-1]) for line in lines if line.startswith(name + "{")][0]  # noqa: RUF015

    def _invocation(self, arguments):
        return {
            "args": [*self._command, *map(str, arguments)],
            "cwd": self.directory,
            "env": os.environ | self.environment,
        }

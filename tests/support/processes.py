"""Boilerhouse as a user runs it: real processes, a site file and REST."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import httpx

from tests.support.forks import Fork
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
    def __init__(self, directory, command=(sys.executable, "-m", "boilerhouse"), forks=False):
        """With `forks`, its processes start quickly, but not as fresh interpreters."""
        self.directory, self.forks = directory, forks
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
        with tempfile.TemporaryDirectory() as folder:
            paths = Path(folder, "output"), Path(folder, "errors")
            status = self._launch(arguments, *paths).wait(600)
            return subprocess.CompletedProcess(arguments, status, *map(Path.read_text, paths))

    def json(self, *arguments):
        result = self.call(*arguments, "--json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def start(self, *arguments):
        log = self.directory / "boilerhouse.log"
        return self._launch(arguments, log, log)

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

    def _launch(self, arguments, output_path, errors_path):
        words, environment = [*map(str, arguments)], os.environ | self.environment
        if self.forks:
            process = Fork(words, self.directory, environment, output_path, errors_path)
        else:
            with output_path.open("a") as output, errors_path.open("a") as errors:
                process = subprocess.Popen(
                    [*self._command, *words],
                    cwd=self.directory,
                    env=environment,
                    stdout=output,
                    stderr=errors,
                )
        self._processes.append(process)
        return process

"""A reader's terminal: bash, in which `boilerhouse` is a forked process on free ports."""

import os
import re
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.support.forks import Fork
from tests.support.servers import Influxd, Mosquitto, free_port
from tests.support.waiting import eventually

_SERVERS = {"mosquitto": (Mosquitto, 1883), "influxdb": (Influxd, 8086)}
_REST_PORT, _BROKER_PORT = 8080, 1883
_BUS_PORTS = 5020, 10001

# `boilerhouse` leaves its arguments in a folder, names that to the test, and waits for the status.
# A fork has no standard input, so a command that is fed some starts in the usual way.
_PRELUDE = r"""
set -o allexport -o errexit -o nounset -o pipefail
boilerhouse() {
  if [ ! /dev/stdin -ef /dev/null ]; then "$TEST_PYTHON" -m boilerhouse "$@"; return; fi
  local call status
  call=$(mktemp -d -p "$TEST_FOLDER")
  printf '%s\0' "$@" > "$call/arguments"
  env -0 > "$call/environment"
  mkfifo "$call/status"
  echo "$call" > "/dev/fd/$TEST_CALLS"
  read -r status < "$call/status"
  cat "$call/output"
  cat "$call/errors" >&2
  return "$status"
}
curl() { command curl --silent --show-error --fail-with-body --noproxy '*' "$@"; }
python3() { "$TEST_PYTHON" "$@"; }
export -fn boilerhouse curl python3
"""


class Terminal(ExitStack):
    def __init__(self, directory):
        super().__init__()
        self._folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self._environment = os.environ | {
            "PWD": str(directory),
            "TEST_FOLDER": str(self._folder),
            "TEST_PYTHON": sys.executable,
        }
        self._ports = {usual: free_port() for usual in (_REST_PORT, _BROKER_PORT, *_BUS_PORTS)}
        self._servers, self._running = {}, {}

    @property
    def directory(self):
        return Path(self._environment["PWD"])

    def start_server(self, name):
        if name not in self._servers:
            server, usual_port = _SERVERS[name]
            self._servers[name] = self.enter_context(server())
            self._ports[usual_port] = self._servers[name].port

    def with_own_ports(self, text):
        """An example must never reach a server that the test has not started."""
        assert "open_meteo" not in text, "This would fetch a forecast from the internet."
        for usual, own in self._ports.items():
            text = text.replace(f"127.0.0.1:{usual}", f"127.0.0.1:{own}")
        allowed = {f"127.0.0.1:{port}" for port in self._ports.values()}
        for address in re.findall(r"\w://([^/\s\"',}]+)", text):
            assert address in allowed, f"{address} is not a server of this test."
        return text

    def with_usual_ports(self, text):
        for usual, own in self._ports.items():
            text = text.replace(f"127.0.0.1:{own}", f"127.0.0.1:{usual}")
        return text

    def run(self, script):
        """Its status and all that it printed. Its variables and folder hold for the next."""
        state, printed = self._folder / "state", self._folder / "printed"
        reading, writing = os.pipe()
        with printed.open("w") as output, os.fdopen(reading) as calls:
            shell = subprocess.Popen(
                ["bash", "-c", f"{_PRELUDE}{self.with_own_ports(script)}\nenv -0 > {state}"],
                cwd=self.directory,
                env=self._environment | {"TEST_CALLS": str(writing)},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=[writing],
            )
            self.callback(_end, shell)
            os.close(writing)
            for line in calls:
                call, status = Path(line.strip()), 1
                try:
                    status = self._call(call)
                finally:
                    (call / "status").write_text(f"{status}\n")
        if shell.wait() == 0:
            self._environment = _variables_in(state)
        return shell.returncode, self.with_usual_ports(printed.read_text())

    def _call(self, call):
        words, environment = _words_in(call / "arguments"), _variables_in(call / "environment")
        output, errors = call / "output", call / "errors"
        output.touch()
        errors.touch()
        stays = words[0] in ("run", "demo", "simulate") and "--help" not in words
        role = "plant" if words[0] == "simulate" else "services"
        if stays and role in self._running:
            self._running[role].terminate()
            self._running[role].wait(60)
        if stays and role == "services":
            words += ["--port", str(self._ports[_REST_PORT])]
        if stays and words[0] == "run":
            port = 0 if "mosquitto" in self._servers else self._ports[_BROKER_PORT]
            words += ["--broker-port", str(port)]
        process = Fork(words, environment["PWD"], environment, output, errors)
        self.callback(_end, process)
        if not stays:
            return process.wait(600)
        self._running[role] = process
        log, sign = (output, "Boilerhouse is") if words[0] == "demo" else (errors, "Running ")
        eventually(lambda: process.poll() is not None or sign in log.read_text(), 300)
        return process.poll() or 0


def _end(process):
    process.kill()
    process.wait()


def _words_in(path):
    return path.read_text().split("\0")[:-1]


def _variables_in(path):
    return dict(word.split("=", 1) for word in _words_in(path))

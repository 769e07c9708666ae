"""Real servers on loopback, each with a folder and ports of its own."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import httpx
import pytest

from tests.support.sites import ROOT
from tests.support.waiting import eventually

SEARCH_PATH = f"{os.environ['PATH']}:/usr/sbin:/usr/local/sbin:/opt/homebrew/sbin"
# Below the ports that the system hands out, and apart from those of the other test processes.
_FIRST_PORT = 12_000 + 500 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
_PORTS = iter(range(_FIRST_PORT, 32_000))
# Each HTTP client would else load the certificates anew, which costs more than its requests.
TRUSTED = httpx.create_ssl_context()


def free_port():
    for port in _PORTS:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise RuntimeError("no free port is left")


def program(name, package):
    if found := shutil.which(name, path=SEARCH_PATH):
        return found
    message = f"{name} is missing. On Debian or Ubuntu: sudo apt-get install {package}"
    return pytest.fail(message) if os.environ.get("CI") else pytest.skip(message)


class Server:
    def __init__(self):
        self.port = free_port()
        self.process = None

    def __enter__(self):
        self.directory = Path(tempfile.mkdtemp())
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.directory)

    def start(self):
        command = self.command()
        with (self.directory / "log").open("a") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log)
        eventually(lambda: self.process.poll() is not None or self.answers())
        assert self.process.poll() is None, (self.directory / "log").read_text()

    def answers(self):
        socket.create_connection(("127.0.0.1", self.port)).close()
        return True

    def stop(self):
        self.process.terminate()
        self.process.wait(30)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()


class Mosquitto(Server):
    """With its default limits: 1,000 messages queued and 20 in flight."""

    @property
    def section(self):
        return f'mqtt: {{url: "mqtt://127.0.0.1:{self.port}"}}\n'

    def command(self):
        config = self.directory / "mosquitto.conf"
        config.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous true\n")
        return [program("mosquitto", "mosquitto"), "-c", config]


class HttpServer(Server):
    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def answers(self):
        return httpx.get(f"{self.url}/ping", verify=TRUSTED).is_success


class Influxd(HttpServer):
    def __init__(self, http_options=""):
        super().__init__()
        self.http_options = http_options

    @property
    def section(self):
        return f'store: {{url: "{self.url}", bucket: plant}}\n'

    def command(self):
        config = self.directory / "influxdb.conf"
        config.write_text(f"""
            reporting-enabled = false
            reporting-disabled = true
            bind-address = "127.0.0.1:{free_port()}"
            [meta]
            dir = "{self.directory}/meta"
            [data]
            dir = "{self.directory}/data"
            wal-dir = "{self.directory}/wal"
            query-log-enabled = false
            [monitor]
            store-enabled = false
            [http]
            bind-address = "127.0.0.1:{self.port}"
            log-enabled = false
            {self.http_options}
        """)
        return [program("influxd", "influxdb"), "-config", config]

    def query(self, statement):
        """The series that a statement gives."""
        parameters = {"db": "plant", "q": statement, "epoch": "s"}
        answer = httpx.post(f"{self.url}/query", params=parameters, timeout=30, verify=TRUSTED)
        result = answer.raise_for_status().json()["results"][0]
        if "error" in result:
            raise LookupError(result["error"])
        return result.get("series", [])

    def values(self, point):
        series = self.query(f"SELECT value FROM reading WHERE point = '{point}'")
        return [value for one in series for _, value in one["values"]]


class VictoriaMetrics(HttpServer):
    """An independent server that implements InfluxDB 2's write route."""

    def command(self):
        return [
            program("victoria-metrics", "victoria-metrics"),
            f"-httpListenAddr=127.0.0.1:{self.port}",
            f"-storageDataPath={self.directory}/data",
        ]


class DeployedMosquitto(Server):
    """Started by the container's own script and configuration, moved to a scratch folder."""

    def __init__(self):
        super().__init__()
        self.tls_port = free_port()

    def command(self):
        program("mosquitto", "mosquitto")
        self.directory.chmod(0o755)
        for folder in ("config", "data", "rules", "tls"):
            (self.directory / folder).mkdir(exist_ok=True)
        for source in (ROOT / "deploy/mosquitto").iterdir():
            text = source.read_text().replace("/mosquitto/", f"{self.directory}/")
            text = text.replace("listener 1883", f"listener {self.port} 127.0.0.1")
            text = text.replace("listener 8883", f"listener {self.tls_port} 127.0.0.1")
            (self.directory / "config" / source.name).write_text(text)
        passwords = ["MQTT_PASSWORD=ours", "MQTT_DEVICES_PASSWORD=theirs"]
        passwords += ["MQTT_HOME_ASSISTANT_PASSWORD=home"]
        return ["env", f"PATH={SEARCH_PATH}", *passwords, "sh", self.directory / "config/start.sh"]

    def section_at(self, port):
        return f'mqtt: {{url: "mqtt://127.0.0.1:{port}", username: boilerhouse, password: ours}}\n'

    @property
    def section(self):
        return self.section_at(self.port)

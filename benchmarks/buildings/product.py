"""The product as an outsider meets it: `import`, then `cosimulate` over two pipes."""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from benchmarks.buildings.bench import Bench, cache_path
from benchmarks.buildings.cases import Case
from benchmarks.buildings.installation import ACTUATOR, Sensors, site_file
from tests.support.buildings.description import HOUR_S, STEP_H
from tests.support.buildings.plant import Sample

BOILERHOUSE = (sys.executable, "-m", "boilerhouse")


class ProductError(Exception):
    pass


def imported(bench: Bench, case: Case) -> Path:
    """A cached folder with the site file, the log and the data folder that `import` made of it."""
    site = site_file(bench.building, case)
    log = Sensors(bench.building, case).log(bench.history)
    folder = cache_path(f"{bench.building.name}-import", site, log)
    if not folder.exists():
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            draft = Path(scratch, "draft")
            draft.mkdir()
            (draft / "site.yaml").write_text(site)
            (draft / "history.csv").write_text(log)
            command = [*BOILERHOUSE, "import", str(draft / "history.csv"), *_places(draft)]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode:
                raise ProductError(f"import failed: {done.stdout}{done.stderr}")
            if not folder.exists():
                draft.rename(folder)
    return folder


def _places(folder: Path) -> list[str]:
    return ["--site", str(folder / "site.yaml"), "--data-dir", str(folder / "data")]


class Product:
    """Where it commands nothing, the installed controller follows its own curve."""

    def __init__(self, bench: Bench, case: Case, process: subprocess.Popen) -> None:
        self._case, self._process, self._weather = case, process, bench.plant.weather
        self._sensors, self._installed = Sensors(bench.building, case), bench.installed()
        self._max_supply_c, self._started = bench.building.max_supply_c, False
        self.alarm_hours: Counter[str] = Counter()

    @property
    def writes(self) -> int:
        return self._installed.writes

    def __call__(self, true: Sample) -> float:
        line = {"time": int(true.time_s), "readings": self._sensors.read(true)}
        if self._case.forecast and (true.time_s % HOUR_S == 0 or not self._started):
            line["weather"] = self._weather.forecast(true.time_s)
        self._started = True
        answer = self._ask(line)
        self.alarm_hours.update(dict.fromkeys(answer["alarms"], STEP_H))
        value = answer["commands"].get(ACTUATOR)
        self._installed.write(self._case.steer or "supply", value)
        own_c = self._installed(true)
        return own_c if self._case.steer or value is None else min(value, self._max_supply_c)

    def _ask(self, line: dict) -> dict:
        try:
            self._process.stdin.write(json.dumps(line).encode() + b"\n")
            text = self._process.stdout.readline()
            answer = json.loads(text or "{}")
        except (BrokenPipeError, ValueError) as error:
            raise ProductError(f"cosimulate broke off at {line['time']}: {error}") from None
        if "error" in answer or not {"commands", "alarms"} <= answer.keys():
            raise ProductError(f"cosimulate answered {text!r} at {line['time']}")
        return answer


@contextmanager
def running(bench: Bench, case: Case, program: Sequence[str] = BOILERHOUSE) -> Iterator[Product]:
    """`program` is started with `cosimulate` and its flags. Its standard error is passed on."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) if case.bare else imported(bench, case)
        if case.bare:
            (folder / "site.yaml").write_text(site_file(bench.building, case))
        command, pipe = [*program, "cosimulate", *_places(folder)], subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0) as process:
            yield Product(bench, case, process)
    if process.returncode:
        raise ProductError(f"cosimulate ended with status {process.returncode}")

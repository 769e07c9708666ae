"""Sound inputs, damaged at random. Each reader must take the result, or refuse it in words."""

import gzip
import io
import math
import re

import openpyxl

from boilerhouse.operations.imports.hot_water_draws import read_draws
from boilerhouse.operations.imports.log_file import LogFile
from boilerhouse.operations.imports.options import LogOptions
from boilerhouse.operations.imports.weather import read_weather
from boilerhouse_models.accounting.billing.allocation import allocate_facts
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.diagnostics.site_file import parse_site_file
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.readings import Reading
from tests.support.devices import SAMPLES
from tests.support.sites import HEAD, OFFICE, ROOT, at, site_of

NOW_S = at("2026-01-14T05:35:20Z")
_AWKWARD = (
    *b"null true NaN -inf 1e999 -1 0 1e-320 [] {} [[1]] {a:1} '' \\ud800 *a &a".split(),
    *(b"~", b"${X}", b"0000-00-00"),
    *(b"9" * 5000, b"9" * 25, b"\xff", b"\0", b'"', b"\n", b",", b"9999-12-31T23:59:59-23:59"),
    *(b'""', b'"\\ud800"', "²".encode(), b"2025-02-30", b"!!binary a"),
)
_TOKEN = re.compile(rb'"[^"\n]*"|[\w.+/-]+')
_LOG = b"time;a;b\n" + b"".join(b"13.01.2026 06:%02d;61,5;%d\n" % (n, n) for n in range(6))
_LOG_SITE = site_of(HEAD, "points: {a: {unit: degC, column: a}, b: {unit: kWh, column: b}}")


def damaged(content, rng):
    for _ in range(rng.randint(1, 3)):
        tokens, place = [*_TOKEN.finditer(content)], rng.randrange(len(content) + 1)
        if tokens and rng.random() < 0.8:
            start, end = rng.choice(tokens).span()
            other = rng.choice(_AWKWARD) if rng.random() < 0.8 else rng.choice(tokens)[0]
            content = content[:start] + other + content[end:]
        else:
            content = content[:place] + rng.randbytes(rng.randint(0, 2)) + content[place + 2 :]
    return content


def _workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in _LOG.decode().splitlines():
        book.active.append(line.split(";"))
    book.save(file)
    return file.getvalue()


def _read_log(path):
    for row in LogFile(path, _LOG_SITE, LogOptions(), NOW_S).rows():
        assert math.isfinite(row.time_s)


def file_readers():
    """By name: a sound file, and what reads it."""
    examples = {path.stem: path.read_bytes() for path in (ROOT / "deploy/examples").iterdir()}
    sites = examples | {
        "office": OFFICE.encode(),
        "devices": (ROOT / "tests/cases/devices.yaml").read_bytes(),
    }
    allocation = re.search(
        rb"(?s)```yaml file=2025.yaml\n(.*?)```",
        (ROOT / "docs/manager/allocation-file.md").read_bytes(),
    )
    weather = b"".join(b"2025-01-01 %02d:00,%d\n" % (hour, hour) for hour in range(24))
    draws = b"day_type,end_use,start_h,duration_min,flow_gpm\n1D1,SHWR,7.5,6,2\n1E1,FAUC,9,1,1\n"
    return {
        **{
            name: (text, lambda p: parse_site_file(p.read_bytes(), {}))
            for name, text in sites.items()
        },
        "allocation": (
            allocation[1],
            lambda p: allocate_facts(Facts.from_file(p.read_bytes(), p.name)),
        ),
        "log": (_LOG, _read_log),
        "gzip": (gzip.compress(_LOG, mtime=0), _read_log),
        "workbook": (_workbook(), _read_log),
        "weather": (b"time,outdoor_c\n" + weather, read_weather),
        "draws": (draws, read_draws),
    }


def fuzz_file(sound, read, path, rng, rounds):
    """Returns how many were refused."""
    refused = 0
    for _ in range(rounds):
        path.write_bytes(damaged(sound, rng))
        try:
            read(path)
        except BoilerhouseError as error:
            refused += bool(str(error).encode())
    return refused


def fuzz_payloads(rng, rounds):
    """Returns how many readings came through."""
    site = parse_site_file((ROOT / "tests/cases/devices.yaml").read_bytes(), {})[0]
    decoder, readings = Decoder(site), 0
    for sample in (rng.choice(SAMPLES) for _ in range(rounds)):
        payload = damaged(sample["payload"].encode(), rng)
        for result in decoder.decode(sample["topic"], payload, NOW_S, rng.random() < 0.1):
            if isinstance(result, Reading):
                readings += 1
                assert math.isfinite(result.value), payload
                assert result.time_s is None or 9e8 < result.time_s < NOW_S + 301, payload
            else:
                assert result.detail.encode(), payload
        assert all(alarm.message.encode() for alarm in decoder.presence.alarms())
    return readings

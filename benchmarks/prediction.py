"""The building model against a ridge regression, 1 to 24 hours ahead, on two real blocks.

    python -m benchmarks.prediction FOLDER

The folder holds xai4heat_2024-25_L4.csv.gz and xai4heat_2024-25_L17.csv.gz. The model's figure
comes from `import` and `identify`, and both are scored on the same origins and hours.
"""

import csv
import gzip
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import yaml

from boilerhouse_models.basics.series import Floats

BLOCKS = {
    "L4": [f"temperature_37_{flat}" for flat in (2, 4, 9, 12, 15)],
    "L17": [f"temperature_35_{flat}" for flat in (5, 7, 11, 16)],
}
TIMEZONE = ZoneInfo("Europe/Belgrade")
STEP_S, AN_HOUR = 900, 4
PENALTY = 1.0

Predictions = dict[tuple[int, int], float]
"""By the step of the origin and the hours ahead."""


def read(path: Path, rooms: list[str]) -> tuple[float, Floats, Floats, Floats]:
    """The first time, then by quarter-hour the rooms' mean, the heat and the outdoor air."""
    with gzip.open(path, "rt") as file:
        rows = list(csv.DictReader(file))
    times_s = np.array(
        [datetime.fromisoformat(r["datetime"]).replace(tzinfo=TIMEZONE).timestamp() for r in rows]
    )
    steps = ((times_s - times_s[0]) // STEP_S).astype(int)
    table = np.full((steps.max() + 1, len(rooms) + 2), np.nan)
    table[steps] = [[float(row[n] or "nan") for n in (*rooms, "qizm", "t_amb")] for row in rows]
    return times_s[0], table[:, :-2].mean(axis=1), table[:, -2], table[:, -1]


def by_ridge(room_c: Floats, heat: Floats, outdoor_c: Floats, split: int) -> Predictions:
    """For each horizon: the room and its changes, means of the inputs, three daily harmonics."""
    every, found = np.arange(len(room_c)), {}
    sums = [
        np.append(0, np.cumsum(np.interp(every, every[np.isfinite(v)], v[np.isfinite(v)])))
        for v in (heat, outdoor_c)
    ]
    for hours in range(1, 25):
        now = np.arange(24 * AN_HOUR, len(room_c) - hours * AN_HOUR, AN_HOUR)
        then = now + hours * AN_HOUR
        spans = [(now - AN_HOUR * h, now) for h in (1, 3, 6, 24)]
        spans += [(np.maximum(now, then - AN_HOUR * h), then) for h in (1, 3, 6, 24)]
        terms = [room_c[now] - room_c[now - AN_HOUR * h] for h in (1, 2, 3, 6, 12, 24)]
        terms += [(total[b] - total[a]) / (b - a) for total in sums for a, b in spans]
        terms += [wave(n * now * np.pi / 48) for wave in (np.cos, np.sin) for n in (1, 2, 3)]
        table, rise_k = np.array([room_c[now], *terms]).T, room_c[then] - room_c[now]
        known = np.isfinite(table.sum(axis=1) + rise_k)
        past, later = known & (then < split), known & (now >= split)
        table = (table - table[past].mean(axis=0)) / table[past].std(axis=0)
        squares = table[past].T @ table[past] + PENALTY * np.eye(table.shape[1])
        weights = np.linalg.solve(squares, table[past].T @ rise_k[past])
        predicted_c = room_c[now] + rise_k[past].mean() + table @ weights
        found |= {(int(n), hours): c for n, c in zip(now[later], predicted_c[later], strict=True)}
    return found


def by_product(path: Path, rooms: list[str], start_s: float, split: int) -> Predictions:
    units = dict.fromkeys([*rooms, "t_amb"], "degC") | {"qizm": "kW"}
    site = {
        "site": {"id": "block", "timezone": TIMEZONE.key},
        "points": {name: {"unit": unit, "column": name} for name, unit in units.items()},
        "zones": {"flats": {"temperature": rooms, "outdoor": "t_amb", "heat": "qizm"}},
    }
    until = str(int(start_s + split * STEP_S))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "site.yaml").write_text(yaml.safe_dump(site))
        for words in (
            ["import", str(path.resolve())],
            ["identify", "flats", "--until", until, "--predictions", "predictions.csv"],
        ):
            command = [sys.executable, "-m", "boilerhouse", *words]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        rows = list(csv.DictReader(Path(folder, "predictions.csv").read_text().splitlines()))
    found = {}
    for row in rows:
        origin_s, time_s = (datetime.fromisoformat(row[k]).timestamp() for k in ("origin", "time"))
        key = round((origin_s - start_s) / STEP_S), round((time_s - origin_s) / 3600)
        found[key] = float(row["predicted_c"])
    return found


def main(folder: Path) -> None:
    for name, rooms in BLOCKS.items():
        path = folder / f"xai4heat_2024-25_{name}.csv.gz"
        start_s, room_c, heat, outdoor_c = read(path, rooms)
        split = int(0.7 * len(room_c))
        both = by_product(path, rooms, start_s, split), by_ridge(room_c, heat, outdoor_c, split)
        shared = both[0].keys() & both[1].keys()
        model_k, ridge_k = (
            np.sqrt(np.mean([(found[n, h] - room_c[n + h * AN_HOUR]) ** 2 for n, h in shared]))
            for found in both
        )
        print(
            f"{name}: model {model_k:.3f} K, ridge {ridge_k:.3f} K, "
            f"ratio {model_k / ridge_k:.3f}, over {len(shared):,} predictions"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))

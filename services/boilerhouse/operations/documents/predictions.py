"""A zone model's predictions as a CSV file, with a row for each origin and hour ahead."""

import csv
import math
from pathlib import Path

from boilerhouse_models.basics.times import HOUR_S, format_time
from boilerhouse_models.control.building.learning import Trial


def write_predictions(path: Path, trial: Trial) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["origin", "time", "predicted_c"])
        for origin_s, row in zip(trial.origins_s.tolist(), trial.predicted_c.tolist(), strict=True):
            writer.writerows(
                (format_time(origin_s), format_time(origin_s + hour * HOUR_S), f"{value_c:.3f}")
                for hour, value_c in enumerate(row, start=1)
                if math.isfinite(value_c)
            )

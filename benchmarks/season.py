"""The planner against tuned rules through a whole heating season: 1 October to 30 April.

python -m benchmarks.season flats|office [WEATHER]
"""

import json
import subprocess
import sys

from tests.support.sites import ROOT

_GRAZ = ROOT.parent / "shared/data/weather-graz/graz_2017_hourly.csv"


def main(scenario: str, weather: object = _GRAZ) -> int:
    command = ["evaluate", scenario, "--weather", str(weather), "--days", "212", "--json"]
    report = subprocess.check_output([sys.executable, "-m", "boilerhouse", *command], text=True)
    print(report)
    rows = json.loads(report)["controllers"]
    mpc, curve, feedback = rows["mpc"], rows["curve"], rows["feedback"]
    targets = {
        "within 3 % of the bound": mpc["above_bound_percent"] <= 3,
        "less fuel than the tuned curve": mpc["fuel_kwh"] < curve["fuel_kwh"],
        "the curve's discomfort is within the budget": curve["discomfort_kh"]
        <= mpc["discomfort_kh"],
        "no more starts than room feedback": mpc["starts"] <= feedback["starts"],
    }
    for target, met in targets.items():
        print(f"{'Met' if met else 'MISSED'}: {target}")
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""Makes each sensor of each example site stuck, offset, wild or silent for a day, in closed loop.

Run from the repository root: python -m benchmarks.sensor_faults [PATTERN ...]
A pattern picks runs by their names, such as 'house*/mpc/room/*'.
"""

import sys
from fnmatch import fnmatchcase

from tests.support.sensor_faults import every_fault, run


def main(patterns):
    runs = harmed = untold = 0
    for fault in every_fault():
        name = f"{fault.example}/{fault.control}/{fault.point}/{fault.kind}/{fault.after_h:g}h"
        if not any(fnmatchcase(name, pattern) for pattern in patterns):
            continue
        outcome = run(fault)
        runs, harmed = runs + 1, harmed + (outcome.harm_h is not None)
        untold += not (outcome.is_safe or fault.is_hidden)
        verdict = "safe" if outcome.is_safe else "hidden" if fault.is_hidden else "UNTOLD"
        harm = "no harm" if outcome.harm_h is None else f"harm at {outcome.harm_h:.1f} h"
        alarms = ", ".join(f"{n} at {h:.1f} h" for n, h in outcome.alarms_h.items())
        print(
            f"{name}: {verdict}, {harm}; {outcome.cold_k:.1f} K cold, rooms up to "
            f"{outcome.warmest_c:.1f} °C, tank {outcome.tank_c:.0f} °C; {alarms or 'no alarm'}",
            flush=True,
        )
    print(f"{runs} runs, {harmed} with harm, {untold} untold that could have been known.")
    return bool(untold)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["*"]))

"""Whether `mpc` burns less gas than a tuned heating curve at equal comfort, in EnergyPlus.

Run from the repository root, with the extra `energyplus` installed: python -m benchmarks.energyplus
"""

import sys

from benchmarks.energyplus.product import run_design, run_mpc, schooled
from benchmarks.energyplus.rivals import CURVE, FEEDBACK, tuned
from benchmarks.energyplus.score import Score, score
from benchmarks.energyplus.surrogate import Surrogate
from benchmarks.energyplus.weather import TRIAL


def report(rows: dict[str, Score]) -> None:
    print(f"\n{TRIAL.days - TRIAL.run_in_days} scored days")
    print("           gas kWh  to curve  cold K·h  worst K  mean °C  efficiency")
    for name, row in rows.items():
        print(
            f"{name:9}{row.gas_kwh:9.0f}{row.gas_kwh / rows['curve'].gas_kwh - 1:+10.1%}"
            f"{row.discomfort_kh:10.1f}{row.worst_cold_k:9.2f}{row.mean_room_c:9.1f}"
            f"{row.efficiency:12.1%}"
        )


def main() -> int:
    learned = schooled()
    print(
        f"Learned model: misses by {learned.score.model_k:.2f} K, "
        f"time constant {learned.model.fabric.time_constant_h:.0f} h"
    )
    run, fallback_cycles = run_mpc(learned)
    print(f"Cycles in which mpc fell back on the curve: {fallback_cycles}")
    mpc, rows, surrogate = score(run), {"design": score(run_design())}, Surrogate()
    for name, ranges in (("curve", CURVE), ("feedback", FEEDBACK)):
        rows[name], tuning = tuned(ranges, surrogate, mpc.discomfort_kh)
        print(f"Tuned {name}:", ", ".join(f"{key} {value:.2f}" for key, value in tuning.items()))
    report(rows | {"mpc": mpc})
    met = mpc.gas_kwh < rows["curve"].gas_kwh
    print(f"\nTarget {'met' if met else 'missed'}: less gas than `curve` at equal comfort.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())

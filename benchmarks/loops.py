"""PI, GPC and the handover between them, on mixing circuits that differ from the loops' models.

Run it as `python -m benchmarks.loops`. It prints mean distances from the setpoint, in kelvin.
"""

from dataclasses import replace

from tests.support.mixing_circuit import Circuit, Run

CIRCUITS = {
    "usual": Circuit(),
    "quick": Circuit(travel_s=30, delay_s=5, sensor_lag_s=8, curve=1),
    "slow": Circuit(travel_s=240, delay_s=60, sensor_lag_s=80),
    "oversized valve": Circuit(oversize=2.5, curve=1.1),
    "worn valve": Circuit(curve=2, play_percent=3),
}
# The method that alone is in charge, and whether a step test is run.
SCHEMES = {
    "PI": ("pi", False),
    "generic GPC": ("gpc", False),
    "fitted GPC": ("gpc", True),
    "handover": (None, True),
}
HOURS = 8


def errors_k(circuit: Circuit, only: str | None, tested: bool) -> tuple[float, float]:
    """After the step test; then with the pump slowed, which the model knows nothing of."""
    run = Run(circuit, only)
    run.run(2)
    if tested:
        run.step_test()
    else:
        run.run(1)
    as_fitted_k = run.run(HOURS)
    run.circuit = replace(circuit, delay_s=circuit.delay_s + 60)
    return as_fitted_k, run.run(HOURS)


def main() -> None:
    print(f"{'As fitted / slowed':20}", *(f"{name:>13}" for name in SCHEMES))
    for name, circuit in CIRCUITS.items():
        cells = ("{:.2f} / {:.2f}".format(*errors_k(circuit, *how)) for how in SCHEMES.values())
        print(f"{name:20}", *(f"{cell:>13}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()

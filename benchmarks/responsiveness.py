"""How soon the demo is ready, and how soon a setpoint reaches the plan and the device.

Run from the repository root, with both servers installed: python -m benchmarks.responsiveness
"""

import statistics
import subprocess
import sys
import time

from benchmarks.harness import installation, seconds
from boilerhouse.cli.services import SERVICES
from tests.support.mqtt import Probe
from tests.support.servers import Influxd, Mosquitto
from tests.support.sites import DESCRIBED
from tests.support.waiting import eventually

_DEMO_STARTS = 3
_SETPOINT_CHANGES = 40
_COMMAND_TOPIC = "plant/boiler/supply_setpoint/set"


def demo_ready_s() -> float:
    with installation("demo") as demo:
        process = demo.start("demo", "--port", demo.port)
        ready_s = seconds(lambda: eventually(lambda: "Token:" in demo.log))
        demo.stop(process)
    return ready_s


def setpoint_delays_s() -> tuple[list[float], list[float]]:
    """From sending a PUT to the device's command, and for a plain GET beside it."""
    with (
        Mosquitto() as broker,
        Influxd() as store,
        installation("demo") as site,
        Probe(broker.port) as probe,
    ):

        def change(comfort_c: float, command: str) -> None:
            site.put("setpoints/flats.comfort_c", value=comfort_c)
            while probe.payloads(_COMMAND_TOPIC)[-1:] != [command]:
                time.sleep(0.001)

        site.write_site(DESCRIBED, broker.section, store.section)
        for service in SERVICES:
            site.run(service)
        site.start("simulate")
        site.put("schedules/flats", periods=[{"from": "00:00", "to": "24:00"}])
        eventually(lambda: site.get("plan")["zones"]["flats"]["method"] == "mpc")
        delays_s, reads_s = [], []
        for number in range(_SETPOINT_CHANGES):
            delays_s.append(seconds(lambda n=number: change(*((26, "75"), (15, "20"))[n % 2])))
            reads_s.append(seconds(lambda: site.get("setpoints")))
            time.sleep(0.2)
    return delays_s, reads_s


def report(title: str, measured_s: list[float], limit_s: float, name: str, base_s: float) -> None:
    median_s, worst_s = statistics.median(measured_s), max(measured_s)
    print(
        f"{title}: median {median_s:.3f} s ({median_s / base_s:.1f} times {name}), "
        f"worst of {len(measured_s)} {worst_s:.3f} s ({worst_s / limit_s:.0%} of {limit_s:g} s)"
    )


def main() -> None:
    import_s = seconds(lambda: subprocess.check_call([sys.executable, "-c", "import cvxpy"]))
    starts_s = [demo_ready_s() for _ in range(_DEMO_STARTS)]
    report("Demo ready", starts_s, 30, "importing cvxpy", import_s)
    delays_s, reads_s = setpoint_delays_s()
    report("Setpoint to command", delays_s, 2, "a plain GET", statistics.median(reads_s))


if __name__ == "__main__":
    main()

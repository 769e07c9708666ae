"""Rounds of faults under steady traffic, on a real Mosquitto and InfluxDB.

Run from the repository root: python -m benchmarks.ordeal [ROUNDS [SEED]]
"""

import statistics
import sys
from collections import defaultdict

from benchmarks.harness import say, scratch_folder
from tests.support.fault_rounds import Ordeal


def main(rounds: int = 100, seed: int = 1) -> None:
    recoveries_s = defaultdict(list)
    with scratch_folder() as folder, Ordeal(folder, seed) as ordeal:
        # Every kind comes as often as any other, in an order of chance.
        faults = ([*ordeal.faults] * rounds)[:rounds]
        ordeal.random.shuffle(faults)
        for number, fault in enumerate(faults, start=1):
            recoveries_s[fault].append(ordeal.suffer(fault))
            say(f"{number:4} {fault:17} working again after {recoveries_s[fault][-1]:.1f} s")
        tally = ordeal.count()
    all_s = [each for some in recoveries_s.values() for each in some]
    say(f"Recovery: median {statistics.median(all_s):.1f} s, worst {max(all_s):.1f} s")
    say(f"Sent {ordeal.sent:,} of each kind.")
    for name, counts in tally.items():
        say(f"{name}: {counts}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

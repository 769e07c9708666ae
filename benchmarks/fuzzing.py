"""Damaged payloads and files, in numbers. Anything but a clear refusal is printed.

Run from the repository root: python -m benchmarks.fuzzing [ROUNDS [SEED]]
"""

import random
import sys
import traceback
from functools import partial

from benchmarks.harness import say, scratch_folder
from tests.support.fuzzing import file_readers, fuzz_file, fuzz_payloads

_PAYLOADS_A_ROUND = 200


def main(rounds: int = 1000, seed: int = 2) -> None:
    rng, crashes = random.Random(seed), set()
    with scratch_folder() as folder:
        trials = {
            name: partial(fuzz_file, sound, read, folder / "file", rng, 1)
            for name, (sound, read) in file_readers().items()
        }
        trials["payloads"] = partial(fuzz_payloads, rng, _PAYLOADS_A_ROUND)
        for name, trial in trials.items():
            for _ in range(rounds):
                try:
                    trial()
                except Exception as error:
                    if (place := str(traceback.extract_tb(error.__traceback__)[-1])) not in crashes:
                        crashes.add(place)
                        say(f"{name}: {traceback.format_exc(-4)[:1500]}")
    files, payloads = rounds * (len(trials) - 1), rounds * _PAYLOADS_A_ROUND
    say(f"{files:,} files and {payloads:,} payloads crashed in {len(crashes)} places.")
    sys.exit(bool(crashes))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

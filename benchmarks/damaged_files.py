"""Each file that a crashed site leaves, with each kind of damage, one at a time.

Run from the repository root: python -m benchmarks.damaged_files [PATTERN]
"""

import shutil
import sys
from itertools import product
from pathlib import Path

from benchmarks.harness import say, scratch_folder
from tests.support.disks import DAMAGES
from tests.support.heated_site import alarms, assert_it_works, set_up, start
from tests.support.mqtt import Probe
from tests.support.processes import Boilerhouse
from tests.support.servers import Mosquitto


def main(pattern: str = "*") -> None:
    with (
        scratch_folder() as folder,
        Mosquitto() as mosquitto,
        Probe(mosquitto.port) as probe,
        Boilerhouse(folder) as site,
    ):
        del site.environment["BOILERHOUSE_ADMIN_TOKEN"]
        process, _ = set_up(site, mosquitto, probe)
        process.kill()
        process.wait()
        data, sound = folder / "boilerhouse-data", folder / "sound"
        shutil.copytree(data, sound)
        for path, damage in product(sorted(filter(Path.is_file, data.rglob(pattern))), DAMAGES):
            shutil.rmtree(data)
            shutil.copytree(sound, data)
            probe.publish("boilerhouse/_/test/settings", "", retain=True)
            damage(path)
            process = start(site)
            assert_it_works(site, probe)
            told = [name for name in alarms(site) if name.startswith(("file.", "api:settings"))]
            say(f"{path.name}, {damage.__name__}: it works. Alarms: {', '.join(told) or 'none'}.")
            site.stop(process)


if __name__ == "__main__":
    main(*sys.argv[1:])

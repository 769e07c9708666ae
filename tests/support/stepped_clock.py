"""The command line, on a system clock that is off by the seconds in the file `clock-offset`."""

import mmap
import struct
import time
from pathlib import Path

if __name__ == "__main__":
    with Path("clock-offset").open("rb") as file:
        offset = mmap.mmap(file.fileno(), 8, prot=mmap.PROT_READ)
    true_ns = time.time_ns
    time.time_ns = lambda: true_ns() + struct.unpack("q", offset)[0] * 10**9
    time.time = lambda: time.time_ns() / 1e9

    from boilerhouse.cli import main

    main()

"""`cosimulate`."""

import json
import os
import sys
from contextlib import closing, suppress

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    SiteOption,
    open_context,
    warn,
    with_settings,
)


def cosimulate(site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR) -> None:
    """Run the site in lock step with a simulator: a line of JSON in, a line of JSON out.

    It starts from the stored history, and changes nothing that is stored.
    """
    from boilerhouse.cosimulation.lines import lines_of
    from boilerhouse.cosimulation.run import Cosimulation

    context = with_settings(open_context(site, data_dir))
    if context.site.site.mode != "auto":
        warn("The site is in shadow mode, so nothing is commanded. Set 'mode: auto' under 'site'.")
    # Whatever a solver prints goes to standard error, so that only answers reach the simulator.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    with suppress(BrokenPipeError), answers, closing(Cosimulation(context)) as run:
        for line in lines_of(sys.stdin.buffer):
            print(json.dumps(run.answer(line)), file=answers, flush=True)

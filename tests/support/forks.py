"""Commands in processes of their own, forked from one that has done the imports.

The imports are most of the cost of a start, and the tests make hundreds of starts.
"""

import multiprocessing
import os
import subprocess
import sys

from boilerhouse.cli import main

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.support.preloaded"])


class Fork:
    """As much of `subprocess.Popen` as the tests use."""

    def __init__(self, arguments, directory, environment, output_path, errors_path):
        self.args = arguments
        self._process = _FORKS.Process(
            target=_run, args=(arguments, directory, environment, output_path, errors_path)
        )
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.returncode is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.returncode

    def send_signal(self, number):
        if self.returncode is None:
            os.kill(self.pid, number)

    def terminate(self):
        self._process.terminate()

    def kill(self):
        self._process.kill()


def _run(arguments, directory, environment, *paths):
    os.chdir(directory)
    os.environ.clear()
    os.environ.update(environment)
    for descriptor, path in enumerate(paths, start=1):
        with path.open("a") as file:
            os.dup2(file.fileno(), descriptor)
    sys.argv = ["boilerhouse", *arguments]
    main()

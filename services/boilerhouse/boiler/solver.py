"""The solver in a process of its own: it cannot hold the interpreter, and it can be killed."""

import atexit
import subprocess
import sys
import threading
from collections.abc import Sequence
from functools import cache
from multiprocessing import Pipe
from typing import Any

from boilerhouse_models.control.planning.problem import (
    HeatProblem,
    HeatSolution,
    PlanningError,
    StoreProblem,
    StoreSolution,
)

_WORKER = (sys.executable, "-P", "-m", "boilerhouse.boiler.solver_worker")
# The solver's own limit should be the one that ends a slow solve.
_GRACE_S = 2.0


class SolverProcess:
    """Callers take turns."""

    def __init__(self, time_limit_s: float, command: Sequence[str] = _WORKER) -> None:
        self._time_limit_s, self._command = time_limit_s, command
        self._turn = threading.RLock()
        self._ready = False
        self._start()

    def wait_until_ready(self, timeout_s: float) -> bool:
        with self._turn:
            if not self._ready and self._connection.poll(timeout_s):
                self._ready = True
                try:
                    self._connection.recv()
                except (EOFError, OSError):
                    return False  # The first solve finds it dead, and says so.
            return self._ready

    def heat(self, problem: HeatProblem) -> HeatSolution:
        with self._turn:
            solution: HeatSolution = self._ask(problem)
        return solution

    def store(self, problem: StoreProblem) -> StoreSolution:
        with self._turn:
            solution: StoreSolution = self._ask(problem)
        return solution

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._connection.close()

    def _start(self) -> None:
        self._connection, theirs = Pipe()
        self._ready = False
        with theirs:
            arguments = [*self._command, str(theirs.fileno()), str(self._time_limit_s)]
            # In a session of its own, so that Ctrl-C reaches only the service.
            self.process = subprocess.Popen(
                arguments, pass_fds=[theirs.fileno()], start_new_session=True
            )

    def _ask(self, problem: HeatProblem | StoreProblem) -> Any:
        self.wait_until_ready(self._time_limit_s)
        if not self._ready:
            raise PlanningError("the solver is still starting")
        try:
            self._connection.send(problem)
            in_time = self._connection.poll(self._time_limit_s + _GRACE_S)
            answer = self._connection.recv() if in_time else None
            fault = f"the solver took over {self._time_limit_s:g} s"
        except (EOFError, OSError):
            answer, fault = None, "the solver's process has ended"
        if answer is None:
            self.close()
            self._start()
            raise PlanningError(fault)
        if isinstance(answer, PlanningError):
            raise answer
        return answer


@cache
def shared_solver(time_limit_s: float) -> SolverProcess:
    """One for all sites of the process, since each would take over 100 MB."""
    solver = SolverProcess(time_limit_s)
    atexit.register(solver.close)
    return solver

"""The solver's process. It answers on the socket that it is given, and ends when that closes."""

import os
import sys
from contextlib import suppress
from multiprocessing.connection import Connection

from boilerhouse_models.control.planning.optimiser import Optimiser
from boilerhouse_models.control.planning.problem import HeatProblem, PlanningError


def serve(connection: Connection, time_limit_s: float) -> None:
    optimiser = Optimiser(time_limit_s)
    connection.send(None)
    while True:
        problem, answer = connection.recv(), object()
        try:
            answer = (
                optimiser.heat(problem)
                if isinstance(problem, HeatProblem)
                else optimiser.store(problem)
            )
        except PlanningError as error:
            answer = error
        except Exception as error:
            answer = PlanningError(f"the solver failed: {error}")
        connection.send(answer)


if __name__ == "__main__":
    os.nice(5)  # On a busy computer, the gate and ingest go first.
    with suppress(EOFError, OSError):
        serve(Connection(int(sys.argv[1])), float(sys.argv[2]))

"""Multivariable generalised predictive control.

    ŷ = G·Δu + f        minimise (ŷ − w)ᵀR(ŷ − w) + ΔuᵀQΔu

Without an active limit, Δu = (GᵀRG + Q)⁻¹GᵀR(w − f). Limits on u and Δu are hard. Those on y are
soft, so that there is always an answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

from boilerhouse_models.basics.series import Floats

_BREACH_WEIGHT = 1000.0


@dataclass(frozen=True)
class Output:
    """Arrays run over steps N1 to N2. `responses` has a step response, from step 1, by input."""

    responses: Sequence[Floats]
    free: Floats
    reference: Floats
    weight: float = 1.0
    lowest: float = -np.inf
    highest: float = np.inf


@dataclass(frozen=True)
class Input:
    value: float
    weight: float
    lowest: float = -np.inf
    highest: float = np.inf
    max_move: float = np.inf


def dynamic_matrix(outputs: Sequence[Output], moves: int) -> Floats:
    """G, with rows by output and step, and columns by input and move."""
    rows = []
    for output in outputs:
        padded = np.hstack([np.zeros((len(output.responses), moves)), output.responses])
        steps = np.arange(padded.shape[1] - len(output.free), padded.shape[1])
        rows.append(np.hstack(list(padded[:, steps[:, None] - np.arange(moves)])))
    return np.vstack(rows)


def gain_matrix(outputs: Sequence[Output], inputs: Sequence[Input], moves: int) -> Floats:
    hessian, weighted, _ = _normal_form(outputs, inputs, moves)
    return np.asarray(np.linalg.solve(hessian, weighted))


def best_moves(outputs: Sequence[Output], inputs: Sequence[Input], moves: int) -> Floats:
    """By input and move. Only the first move of each is meant to be applied."""
    hessian, weighted, dynamic = _normal_form(outputs, inputs, moves)
    best = np.linalg.solve(
        hessian, weighted @ np.concatenate([o.reference - o.free for o in outputs])
    )
    table, bounds = _limits(outputs, inputs, moves, dynamic)
    slack = bounds - table[:, : len(best)] @ best
    if slack.size and slack.min() < -1e-9:
        whole = np.diag(np.full(table.shape[1], _BREACH_WEIGHT))
        whole[: len(best), : len(best)] = hessian
        best = best + _least_departure(whole, table, slack)[: len(best)]
    return np.asarray(best.reshape(len(inputs), moves))


def _normal_form(
    outputs: Sequence[Output], inputs: Sequence[Input], moves: int
) -> tuple[Floats, Floats, Floats]:
    dynamic = dynamic_matrix(outputs, moves)
    weighted = dynamic.T * np.concatenate([np.full(len(o.free), o.weight) for o in outputs])
    hessian = weighted @ dynamic + np.diag(np.repeat([entry.weight for entry in inputs], moves))
    return hessian, weighted, dynamic


def _limits(
    outputs: Sequence[Output], inputs: Sequence[Input], moves: int, dynamic: Floats
) -> tuple[Floats, Floats]:
    """table·x ≤ bounds, where x is the moves and then each output's breach."""
    single = np.eye(len(inputs) * moves)
    summed = np.kron(np.eye(len(inputs)), np.tri(moves))
    reach = np.outer([entry.max_move for entry in inputs], np.arange(1, moves + 1)).ravel()
    # An input that is outside its range returns to it as fast as it may.
    above = np.maximum(np.repeat([i.highest - i.value for i in inputs], moves), -reach + 1e-9)
    below = np.maximum(np.repeat([i.value - i.lowest for i in inputs], moves), -reach + 1e-9)
    rate = np.repeat([entry.max_move for entry in inputs], moves)
    hard = np.vstack([single, -single, summed, -summed])
    breach = np.repeat(np.eye(len(outputs)), [len(output.free) for output in outputs], axis=0)
    table = np.block(
        [[hard, np.zeros((len(hard), len(outputs)))], [dynamic, -breach], [-dynamic, -breach]]
    )
    room = [o.highest - o.free for o in outputs] + [o.free - o.lowest for o in outputs]
    bounds = np.concatenate([rate, rate, above, below, *room])
    return table[np.isfinite(bounds)], bounds[np.isfinite(bounds)]


def _least_departure(hessian: Floats, table: Floats, slack: Floats) -> Floats:
    """Minimises dᵀHd with table·d ≤ slack, exactly: a least-distance problem, solved by NNLS."""
    root = np.linalg.cholesky(hessian)
    system = np.vstack([-solve_triangular(root, table.T, lower=True), -slack])
    wanted = np.eye(len(system))[-1]
    residual = system @ nnls(system, wanted, maxiter=50 * len(slack))[0] - wanted
    return np.asarray(solve_triangular(root.T, -residual[:-1] / residual[-1]))

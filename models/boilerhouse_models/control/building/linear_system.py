"""Runs x⁺ = transition·x + entry·signal over months of steps, without a loop over them.

Within a block of steps the answer is a product of matrices. Only the states at the blocks' ends
are carried forward, and that by doubling.
"""

import math

import numpy as np

from boilerhouse_models.basics.series import Floats

_BLOCK_STEPS = 32


def powers(matrix: Floats, highest: int) -> Floats:
    """The matrix to the powers 0 to `highest`."""
    found = np.eye(len(matrix))[None]
    while len(found) <= highest:
        found = np.concatenate([found, found @ (found[-1] @ matrix)])
    return found[: highest + 1]


def response(
    transition: Floats, entry: Floats, readout: Floats, signals: Floats, every: int = 1
) -> Floats:
    """readout·x from rest, by signal, step and row of the readout. `every` is a power of two."""
    count, steps = signals.shape
    blocks = np.pad(signals, ((0, 0), (0, -steps % _BLOCK_STEPS))).reshape(-1, _BLOCK_STEPS)
    stepped = powers(transition, _BLOCK_STEPS)
    impulse = stepped[:-1] @ entry
    added = (blocks @ impulse[::-1]).reshape(count, -1, len(entry))
    starts = np.zeros_like(added)
    starts[:, 1:] = added[:, :-1]
    carry, distance = stepped[-1].T, 1
    while distance < starts.shape[1]:
        starts[:, distance:] += starts[:, :-distance] @ carry
        carry, distance = carry @ carry, 2 * distance
    wanted = np.arange(0, _BLOCK_STEPS, every)
    ages = wanted - 1 - np.arange(_BLOCK_STEPS)[:, None]
    within = (impulse @ readout.T)[ages.clip(min=0)] * (ages >= 0)[:, :, None]
    from_start = (readout @ stepped[wanted]).reshape(-1, len(entry)).T
    outputs = blocks @ within.reshape(_BLOCK_STEPS, -1)
    outputs += starts.reshape(-1, len(entry)) @ from_start
    return np.asarray(outputs.reshape(count, -1, len(readout))[:, : math.ceil(steps / every)])


def lagged(values: Floats, lag_steps: float) -> Floats:
    """Through a first-order lag, from zero. Each result rests on the values before its step."""
    keep = np.full((1, 1), math.exp(-1 / lag_steps))
    return response(keep, 1 - keep[0], np.eye(1), values[None])[0, :, 0]

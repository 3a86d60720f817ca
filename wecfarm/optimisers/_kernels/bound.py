"""A lower bound on cost - t * energy over all layouts whose centroid lies in one box.

With the centroid at the box's centre plus d, each cable is at least as long as its tangent at the centre,
which is linear in d. A multiplier m frees the devices from having that centroid:

    cost - t * energy  >=  constant(d) + sum over devices of (value + slope . d + m . offset)

The least of the right side is the sum of the n smallest terms. That is concave in d, so over the box it
is least at a corner. The bound holds for every m; the ellipsoid method looks for the best.
"""

import math
from typing import NamedTuple

import numpy as np

from wecfarm.jit import kernel, kernel_inline

ITERATIONS = 60
# Few blocks of so many nodes hold one of the smallest terms, and vector instructions tell which.
BLOCK = 64


class Relaxation(NamedTuple):
    """The first `taken` nodes hold a device for certain; `wanted` more are to be chosen from the rest."""

    value: np.ndarray  # (nodes,)
    offset: np.ndarray  # (2, nodes): metres from the box's centre
    slope: np.ndarray  # (2, nodes)
    corners: np.ndarray  # (corners, 2): metres from the box's centre
    constant: np.ndarray  # (corners,)
    taken: int
    wanted: int


def best_multiplier(relaxation: Relaxation, start: np.ndarray, radius: float) -> tuple[float, np.ndarray]:
    """The best bound found with multipliers within `radius` of `start`, and its multiplier."""
    bound, x, y = _ellipsoid(relaxation, start[0], start[1], radius, *_scratch(relaxation))
    return bound, np.array([x, y])


def still_useful(relaxation: Relaxation, multiplier: np.ndarray) -> np.ndarray:
    """False for the nodes with which the bound would reach zero: no better layout in this box uses them."""
    useful = np.arange(len(relaxation.value)) < relaxation.taken
    _mark_useful(relaxation, multiplier[0], multiplier[1], *_scratch(relaxation), useful)
    return useful


def _scratch(relaxation: Relaxation) -> tuple[np.ndarray, np.ndarray]:
    shape = len(relaxation.corners), relaxation.wanted
    return np.empty(shape), np.zeros(shape, np.int64)


@kernel
def tangents(
    table: np.ndarray, nodes: np.ndarray, trial: float, centre: np.ndarray, per_m: float, into: Relaxation
) -> None:
    """Fill in `nodes`, each with a cable from the centre. A row of `table` is a node's x, y, cost and energy."""
    for index in range(len(nodes)):
        node = table[np.uint64(nodes[index])]
        x, y = node[0] - centre[0], node[1] - centre[1]
        length = math.sqrt(x * x + y * y)
        into.value[index] = node[2] - trial * node[3] + per_m * length
        into.offset[0, index], into.offset[1, index] = x, y
        slope = -per_m / max(length, 1e-9)
        into.slope[0, index], into.slope[1, index] = slope * x, slope * y


@kernel_inline
def _term(relaxation: Relaxation, index: int, dx: float, dy: float, mx: float, my: float) -> float:
    node, offset = np.uint64(index), relaxation.offset
    tilt = relaxation.slope[0, node] * dx + relaxation.slope[1, node] * dy
    return relaxation.value[node] + tilt + mx * (offset[0, node] - dx) + my * (offset[1, node] - dy)


@kernel
def _choose(relaxation: Relaxation, mx: float, my: float, terms: np.ndarray, nodes: np.ndarray) -> None:
    """Fill a row for each corner with its smallest terms in ascending order, and their nodes."""
    count, last = len(relaxation.value), relaxation.wanted - 1
    for corner in range(len(terms)):
        for slot in range(last + 1):
            terms[corner, slot] = math.inf
    for first in range(relaxation.taken, count, BLOCK):
        for corner in range(len(terms)):
            dx, dy = relaxation.corners[corner, 0], relaxation.corners[corner, 1]
            largest, better = terms[corner, last], 0
            for node in range(first, min(first + BLOCK, count)):
                better += _term(relaxation, node, dx, dy, mx, my) < largest
            for node in range(first, min(first + BLOCK, count) if better else 0):
                term, slot = _term(relaxation, node, dx, dy, mx, my), last
                if term < terms[corner, slot]:
                    while slot > 0 and term < terms[corner, slot - 1]:
                        terms[corner, slot], nodes[corner, slot] = terms[corner, slot - 1], nodes[corner, slot - 1]
                        slot -= 1
                    terms[corner, slot], nodes[corner, slot] = term, node


@kernel
def _at_corner(
    relaxation: Relaxation, corner: int, mx: float, my: float, nodes: np.ndarray
) -> tuple[float, float, float]:
    """The bound at one corner with the chosen `nodes`, and its gradient in the multiplier."""
    dx, dy = relaxation.corners[corner, 0], relaxation.corners[corner, 1]
    total, gx, gy = relaxation.constant[corner], 0.0, 0.0
    for index in range(relaxation.taken + relaxation.wanted):
        node = index if index < relaxation.taken else nodes[corner, index - relaxation.taken]
        total += _term(relaxation, node, dx, dy, mx, my)
        gx, gy = gx + relaxation.offset[0, node] - dx, gy + relaxation.offset[1, node] - dy
    return total, gx, gy


@kernel
def _ellipsoid(
    relaxation: Relaxation, mx: float, my: float, radius: float, terms: np.ndarray, nodes: np.ndarray
) -> tuple[float, float, float]:
    best, best_x, best_y, ceiling = -math.inf, mx, my, math.inf
    xx, xy, yy = radius**2, 0.0, radius**2
    for _ in range(ITERATIONS):
        bound, gx, gy = math.inf, 0.0, 0.0
        _choose(relaxation, mx, my, terms, nodes)
        for corner in range(len(relaxation.corners)):
            total, corner_gx, corner_gy = _at_corner(relaxation, corner, mx, my, nodes)
            if total < bound:
                bound, gx, gy = total, corner_gx, corner_gy
        if bound > best:
            best, best_x, best_y = bound, mx, my
        px, py = xx * gx + xy * gy, xy * gx + yy * gy
        reach = math.sqrt(max(gx * px + gy * py, 0.0))
        ceiling = min(ceiling, bound + reach)
        if best >= 0 or ceiling < 0.9 * best or reach == 0:
            break
        px, py = px / reach, py / reach
        mx, my = mx + px / 3, my + py / 3
        xx = 4 / 3 * (xx - 2 / 3 * px * px)
        xy = 4 / 3 * (xy - 2 / 3 * px * py)
        yy = 4 / 3 * (yy - 2 / 3 * py * py)
    return best, best_x, best_y


@kernel
def _mark_useful(
    relaxation: Relaxation, mx: float, my: float, terms: np.ndarray, nodes: np.ndarray, useful: np.ndarray
) -> None:
    _choose(relaxation, mx, my, terms, nodes)
    for corner in range(len(relaxation.corners)):
        total, largest = _at_corner(relaxation, corner, mx, my, nodes)[0], terms[corner, -1]
        dx, dy = relaxation.corners[corner, 0], relaxation.corners[corner, 1]
        if total < 0:
            for node in range(relaxation.taken, len(useful)):
                useful[np.uint64(node)] |= total + _term(relaxation, node, dx, dy, mx, my) - largest < 0

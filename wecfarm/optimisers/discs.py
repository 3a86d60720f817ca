"""Lagrange multipliers for the spacing, at any spacing.

A disc one spacing wide holds at most one device. Give each such disc a multiplier m >= 0, and let each node pay those
of the discs that it lies in. Then for any values by node, and any n nodes that keep their distance,

    sum of their values  >=  the n smallest of (value + paid) - sum of m

The multipliers come from a smoothed version of the right side. That side is then computed from them directly, so a
bound never rests on how well they were chosen.
"""

import time
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from wecfarm.site.park import Park

MAX_ENTRIES = 6_000_000
# Nodes this far above the worst that is used, as a share of one device's cost, pay nothing.
MARGIN = 0.005


class Discs:
    """Centred on a lattice that is `fineness` times finer than the spacing, or on every node."""

    def __init__(self, park: Park, fineness: int) -> None:
        grid, radius = park.grid, np.sqrt(park.conflict_m2) / 2
        steps = np.array([grid.dy, grid.dx])
        self.park, self.reach = park, np.minimum((radius / steps).astype(int) + 1, grid.shape)
        self.stride = np.maximum((2 * radius / steps / fineness).astype(int), 1)
        offsets = np.indices(2 * self.reach + 1).reshape(2, -1).T - self.reach
        # A disc around a node, or around the middle of a cell: whichever holds more.
        shapes = [offsets[np.square((offsets - centre) * steps).sum(axis=1) < radius**2] for centre in (0, 0.5)]
        self.shape = max(shapes, key=len)

    def multipliers(
        self, nodes: np.ndarray, value: np.ndarray, softnesses: Sequence[float], iterations: int, deadline: float
    ) -> tuple[np.ndarray, float]:
        """What each of the `nodes` pays, and the sum of the multipliers.

        `value` is a share of one device's cost, and 0 for the worst node that a good layout needs.
        """
        paid, useful, devices = np.zeros(len(nodes)), np.flatnonzero(value <= MARGIN), self.park.devices
        if len(self.shape) < 2 or len(useful) * len(self.shape) / self.stride.prod() > MAX_ENTRIES:
            return paid, 0.0
        members, terms = self._members(nodes[useful]), value[useful]
        payers, multipliers = members.T.tocsr(), np.zeros(members.shape[0])

        step = self.stride.prod() / len(self.shape)  # One over the discs that a node lies in.
        for softness in softnesses:
            ahead = multipliers
            for iteration in range(iterations if len(multipliers) and time.monotonic() < deadline else 0):
                # Spread the devices over the nodes by a soft minimum. The last place stands for all other nodes.
                exponents = -np.append(terms + payers @ ahead, MARGIN) / softness
                shares = np.exp(np.maximum(exponents - exponents.max(), -50))
                held = members @ (devices / shares.sum() * shares[:-1])
                # A disc's price rises if it holds more than one device, and falls if it holds less, with momentum.
                before, multipliers = (
                    multipliers,
                    np.maximum(ahead + step * softness * np.log(np.maximum(held, 0.3)), 0),
                )
                ahead = multipliers + iteration / (iteration + 3) * (multipliers - before)
        paid[useful] = payers @ multipliers
        return paid, float(multipliers.sum())

    def _members(self, nodes: np.ndarray) -> sparse.csr_array:
        """Which of the nodes lie in each disc that holds any."""
        cells = np.column_stack(np.divmod(nodes, self.park.grid.shape[1])) + self.reach * self.stride
        members, names = [], []
        for phase in np.ndindex(*self.stride):
            in_phase = np.flatnonzero((cells % self.stride == phase).all(axis=1))
            offsets = self.shape[(self.shape % self.stride == phase).all(axis=1)]
            members.append(in_phase.repeat(len(offsets)))
            names.append(((cells[in_phase] @ [1 << 32, 1])[:, None] - offsets @ [1 << 32, 1]).ravel())
        discs, rows = np.unique(np.concatenate(names), return_inverse=True)
        return sparse.csr_array((np.ones(len(rows)), (rows, np.concatenate(members))), (len(discs), len(nodes)))

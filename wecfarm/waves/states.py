"""The waves of every single sea state: linear, and then with what breaking leaves of them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wecfarm.waves.boundary import Boundary, Probes, boundary_of, solve_spectra
from wecfarm.waves.breaking import Totals, unbroken_share
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.field_store import FieldStore
from wecfarm.waves.gauge import breaking_factor, gauge_of, offshore_directions, period_factors
from wecfarm.waves.nest import Nest
from wecfarm.waves.progress import with_progress
from wecfarm.waves.threads import in_order

_SHAPE_ERROR = 1e-3
_BLOCK_BYTES = 100e6
_BATCH_BYTES = 200e6
# The direction that waves come from when they run straight in by each side, in the order of `unbroken_share`.
_INWARD_DEG = {"W": 270, "E": 90, "S": 180, "N": 0}


class StateWaves(NamedTuple):
    """One state on the site's grid: its linear waves, times `share` (y, x), are its waves after breaking.

    Its variance over the record's is `raised` in open water and `at_record` at the record's place. Both are 1 if
    there is no such place. `for_breaking` is the factor in `share` that makes up for breaking on the way there.
    """

    state: int
    totals: Totals
    share: np.ndarray
    raised: float = 1.0
    at_record: float = 1.0
    for_breaking: float = 1.0


@dataclass(frozen=True, eq=False)
class Inflow:
    """What reaches a site from outer domains that were solved already.

    `flux` is (shapes, edge nodes, headings), and the rest is as in `LinearStates`.
    """

    boundary: Boundary
    mixture: np.ndarray
    period: np.ndarray
    flux: np.ndarray


def node_blocks(nodes: int, mixture: np.ndarray) -> list[slice]:
    size = max(1, int(_BLOCK_BYTES / (16 * sum(mixture.shape))))
    return [slice(start, start + size) for start in range(0, nodes, size)]


class LinearStates:
    """At one period, the states' spreads are mixtures of a few shapes, and only those are solved.

    `mixture` is (states, shapes), and `period` (shapes,) indexes `boundary.periods_s`. The site's moments are kept at
    `path`, if that is given. `edge_spectra` (points, headings, shapes) are kept at the indices `edge` of its edge,
    and `probed` in that shape is the flux at the `probes`. With an `inflow`, only the site's own grid is solved.
    """

    def __init__(
        self,
        nest: Nest,
        climate: Climate,
        physics: Physics,
        path: Path | None = None,
        edge: np.ndarray | None = None,
        *,
        probes: Probes | None = None,
        inflow: Inflow | None = None,
    ) -> None:
        self.nest, self.climate, self.physics = nest, climate, physics
        self._gauge = gauge_of(nest, climate) if inflow is None else None
        if inflow is None:
            shapes = self._offshore_shapes()
        else:
            self.boundary, self.mixture, self.period = inflow.boundary, inflow.mixture, inflow.period
            shapes = [inflow.flux[self.period == period] for period in range(len(self.boundary.periods_s))]
        boundary = self.boundary
        self._moments, self._speeds = {}, {}
        for index in nest.fine:
            domain = nest.domains[index]
            self._moments[index] = FieldStore(
                3 * len(self.period), domain.depth.size, path if domain is nest.site else None
            )
            self._speeds[index] = FieldStore(len(shapes), domain.depth.size)
        at_gauge = self._solve(shapes, edge, probes, inflow is not None)
        if self._gauge is not None:
            arriving = (self.mixture * at_gauge) @ (self.period[:, None] == np.arange(len(shapes)))
            factors = period_factors(boundary.variance[0], arriving, climate.weight)
            self.mixture *= factors[:, self.period]
            self.boundary = replace(boundary, variance=boundary.variance * factors)
            self._arriving = (arriving * factors).sum(axis=1)

    def waves(self) -> Iterator[StateWaves]:
        states, fields = len(self.mixture), len(Totals._fields)
        nodes = {index: store.nodes for index, store in self._moments.items()}
        size = max(1, int(_BATCH_BYTES / (4 * fields * sum(nodes.values()))))
        batches = {index: np.empty((fields, min(size, states), count), np.float32) for index, count in nodes.items()}

        def of_state(state: int) -> StateWaves:
            totals = {
                index: Totals(*batch[:, state % size].reshape(-1, *self.nest.domains[index].grid.shape))
                for index, batch in batches.items()
            }
            return self._broken(state, totals)

        def by_batch() -> Iterator[StateWaves]:
            for first in range(0, states, size):
                for index, batch in batches.items():
                    self._fill(index, batch, self.mixture[first : first + size])
                yield from in_order(of_state, range(first, min(first + size, states)))

        return with_progress(by_batch(), states, "Following each sea state")

    def breaking_factors(self) -> np.ndarray:
        """The `for_breaking` of each state."""
        if self._gauge is None or self._gauge.index not in self.nest.fine:
            return np.ones(len(self.mixture), np.float32)
        return np.array([waves.for_breaking for waves in self.waves()], np.float32)

    def _offshore_shapes(self) -> list[np.ndarray]:
        """Set `boundary`, `mixture` and `period`. Returns the shapes of each period."""
        nest, climate, physics = self.nest, self.climate, self.physics
        if self._gauge is not None:
            climate = replace(climate, direction_deg=offshore_directions(nest, self._gauge, climate, physics))
        # With breaking there are fewer periods and shapes. That moves Hs by 0.1%, far less than breaking is known to.
        self.boundary = boundary = boundary_of(nest.domains[0].grid, climate, physics, coarse=physics.breaking)
        error = _SHAPE_ERROR * np.sqrt(len(climate.weight)) if physics.breaking else _SHAPE_ERROR
        shapes, mixtures = zip(*(_shapes(boundary, period, error) for period in range(len(boundary.periods_s))))
        self.mixture = np.hstack(mixtures).astype(np.float32)
        self.period = np.repeat(np.arange(len(shapes)), [len(at_period) for at_period in shapes])
        return list(shapes)

    def _solve(
        self, shapes: list[np.ndarray], edge: np.ndarray | None, probes: Probes | None, on_site_edge: bool
    ) -> np.ndarray:
        """Fill the stores, `edge_spectra` and `probed`. Returns each shape's variance at the gauge."""
        boundary, gauge, count = self.boundary, self._gauge, len(self.period)
        kept = self.nest.fine if gauge is None else [*self.nest.fine, gauge.index]
        first, at_gauge, at_edge, probed = 0, [np.empty(0)], [], []
        for solution in solve_spectra(
            self.nest, self.physics, boundary.periods_s, shapes, kept, boundary.cell_shares, probes, on_site_edge
        ):
            for index in self.nest.fine:
                moments = solution.moments[index]
                self._speeds[index].write(solution.period, solution.speeds[index])
                for moment, shape in np.ndindex(moments.shape[:2]):
                    self._moments[index].write(moment * count + first + shape, moments[moment, shape])
            first += solution.count
            if gauge is not None:
                at_gauge.append(gauge.value(solution.moments[gauge.index][0]))
            if edge is not None and solution.edge is not None:
                at_edge.append(solution.edge[edge])
            if solution.probed is not None:
                probed.append(solution.probed)
        self.edge_spectra, self.probed = (
            np.concatenate(parts or [np.empty(0)], axis=-1) for parts in (at_edge, probed)
        )
        return np.concatenate(at_gauge)

    def _fill(self, index: int, batch: np.ndarray, mixture: np.ndarray) -> None:
        by_frequency = mixture / self.boundary.periods_s[self.period].astype(np.float32)
        for nodes in node_blocks(batch.shape[-1], self.mixture):
            moments = np.split(self._moments[index].read(nodes), 3)
            speed = self._speeds[index].read(nodes)[self.period]
            block = batch[:, : len(mixture), nodes]
            block[0], block[1] = mixture @ moments[0], by_frequency @ moments[0]
            for flux, moment in zip(block[2:], moments):
                flux[:] = mixture @ (moment * speed)

    def _broken(self, state: int, totals: dict[int, Totals]) -> StateWaves:
        gauge, site = self._gauge, self.nest.fine[-1]
        shares: dict[int, np.ndarray] = {}
        if gauge is None:
            return StateWaves(state, totals[site], self._share(site, state, totals, 1.0, shares))

        def share_at_gauge(factor: float) -> float:
            if gauge.index not in totals:
                return 1.0
            shares.clear()
            return float(gauge.value(self._share(gauge.index, state, totals, factor, shares)))

        factor, share_there = breaking_factor(share_at_gauge)
        recorded = max(self.climate.hs_m[state] ** 2 / 16, 1e-30)
        return StateWaves(
            state,
            totals[site],
            share=np.float32(factor) * self._share(site, state, totals, factor, shares),
            raised=float(factor * self.boundary.variance[0, state].sum() / recorded),
            at_record=float(factor * share_there * self._arriving[state] / recorded),
            for_breaking=factor,
        )

    def _share(
        self, index: int, state: int, totals: dict[int, Totals], factor: float, known: dict[int, np.ndarray]
    ) -> np.ndarray:
        """What breaking leaves on one domain of a state that is raised by `factor`. `known` gains each result."""
        domain, parent = self.nest.domains[index], self.nest.parents.get(index)
        if not self.physics.breaking:
            return np.ones(domain.grid.shape, np.float32)
        if index not in known:
            raised = totals[index] if factor == 1 else Totals(*(np.float32(factor) * field for field in totals[index]))
            entrances = self._entrances(state) if parent is None else np.ones(4, bool)
            arriving = None
            if parent in totals:
                edge = self.nest.edges[index]
                arriving = np.where(edge.at_sea, edge.of(self._share(parent, state, totals, factor, known)), 1)
            known[index] = unbroken_share(domain.grid, domain.breaking_depth, raised, entrances, arriving)
        return known[index]

    def _entrances(self, state: int) -> np.ndarray:
        """Whether the state's offshore waves come in by each side."""
        physics = self.physics
        turn = self.climate.direction_deg[state] + physics.north_deg - np.array(list(_INWARD_DEG.values()))
        heads_in = np.cos(np.radians(turn)) > -np.sin(np.radians(physics.spread_deg))
        return heads_in & [side in physics.sides for side in _INWARD_DEG]


def _shapes(boundary: Boundary, period: int, error: float) -> tuple[np.ndarray, np.ndarray]:
    """The shapes (shapes, cells x headings) at one period, and each state's mixture of them (states, shapes)."""
    variance, by_cell = boundary.variance.mean(axis=0), boundary.variance[..., period]
    at_period = variance[:, period]
    relative = np.divide(by_cell, at_period, out=np.ones_like(by_cell), where=at_period > 0)
    spread = np.hstack(list(boundary.spread * relative[..., None]))
    importance = at_period / np.maximum(variance.sum(axis=1), 1e-30)
    _, strengths, vectors = np.linalg.svd(spread * importance[:, None], full_matrices=False)
    shapes = vectors[: max(1, (strengths > error * np.linalg.norm(spread, axis=1).mean()).sum())]
    return shapes, at_period[:, None] * (spread @ shapes.T)

"""A climate as spectra on the grid's boundary, and their linear solution, one period at a time."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from wecfarm.geo.grid import Grid
from wecfarm.waves.climate import Cells, Climate, Physics
from wecfarm.waves.energy_balance import PeriodBalance, heading_bins, whole_edge
from wecfarm.waves.four_spectra import TOGETHER
from wecfarm.waves.nest import Nest, Stencil
from wecfarm.waves.progress import with_progress
from wecfarm.waves.spectrum import spreading, variance_by_period
from wecfarm.waves.threads import in_order

PERIOD_RATIO = 1.15
COARSE_PERIOD_RATIO = 1.25
_SWEEP_BYTES = 200e6
_ALL_SWEEPS_BYTES = 400e6


@dataclass(frozen=True, eq=False)
class Boundary:
    """Each state's spectrum is its `variance` (cells, states, periods) times its `spread` (cells, states, headings).

    A boundary that does not vary has one cell, and no `cell_shares` (edge nodes, cells).
    """

    periods_s: np.ndarray
    variance: np.ndarray
    spread: np.ndarray
    cell_shares: np.ndarray | None


@dataclass(eq=False)
class Solution:
    """`count` spectra at one period. By domain: the `moments` (3, spectra, y, x), and the group velocity (y, x).

    `edge` (edge nodes, headings, spectra) is the variance that a nested site is given, and `probed`
    (points, headings, spectra) the flux at the probes.
    """

    period: int
    count: int
    moments: dict[int, np.ndarray] = field(default_factory=dict)
    speeds: dict[int, np.ndarray] = field(default_factory=dict)
    edge: np.ndarray | None = None
    probed: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Probes:
    """Points at which the whole spectrum is kept: the `stencil` on the nest's domain `index`."""

    index: int
    stencil: Stencil


def headings_for(physics: Physics) -> np.ndarray:
    return heading_bins(4 * max(9, int(np.ceil(180 / physics.spread_deg))))


def boundary_of(grid: Grid, climate: Climate, physics: Physics, coarse: bool = False) -> Boundary:
    """`coarse` takes fewer periods, and few short ones. That keeps the offshore heights and energy periods."""
    seas = climate.cells or climate
    hs_m, tp_s, direction_deg = map(np.atleast_2d, (seas.hs_m, seas.tp_s, seas.direction_deg))
    shortest, longest, ratio = tp_s.min() / 2.5, tp_s.max() * 1.4, PERIOD_RATIO
    if coarse:
        usual_s = np.average(climate.tp_s, weights=climate.weight * climate.hs_m**2 + 1e-30)
        shortest, ratio = max(shortest, usual_s / 3), COARSE_PERIOD_RATIO
    count = int(np.log(longest / shortest) / np.log(ratio)) + 2
    periods = np.concatenate([[shortest / 4], np.geomspace(shortest, longest, count)])
    headings = headings_for(physics)
    cell_shares = None
    if climate.cells is not None:
        cell_shares = blend(climate.cells, grid.points(whole_edge(grid)))
    return Boundary(
        periods,
        np.stack([variance_by_period(heights, peaks, periods, physics.gamma) for heights, peaks in zip(hs_m, tp_s)]),
        np.stack([spreading(headings, true + physics.north_deg, physics.spread_deg) for true in direction_deg]),
        cell_shares,
    )


def blend(cells: Cells, points_m: np.ndarray) -> np.ndarray:
    """Each cell's share of the waves at each point, by inverse squared distance. Shape (points, cells)."""
    nearness = 1 / (np.square(points_m[:, None] - cells.points_m).sum(axis=-1) + 1.0)
    return nearness / nearness.sum(axis=1, keepdims=True)


def solve_spectra(
    nest: Nest,
    physics: Physics,
    periods_s: np.ndarray,
    spectra: Sequence[np.ndarray],
    kept: Collection[int],
    cell_shares: np.ndarray | None = None,
    probes: Probes | None = None,
    on_site_edge: bool = False,
) -> Iterator[Solution]:
    """`spectra` has an array (spectra, cells x headings) for each period. They are solved in order, a few at a time.

    The solutions hold the fields of the domains whose indices are `kept`. With `on_site_edge`, the arrays are the flux
    (spectra, edge nodes, headings) that reaches the site, and the outer domains are not solved.
    """
    solved = list(enumerate(nest.domains))[-1 if on_site_edge else 0 :]
    spectrum_bytes = 4 * max(domain.depth.size for _, domain in solved) * len(headings_for(physics))
    in_fours = physics.breaking or nest.is_nested
    parts = [
        (period, part)
        for period, at_period in enumerate(spectra)
        for part in _parts(at_period, spectrum_bytes, in_fours)
    ]
    largest_bytes = spectrum_bytes * max(len(part) for _, part in parts)
    threads = max(int(_ALL_SWEEPS_BYTES / largest_bytes), 2 if largest_bytes <= _ALL_SWEEPS_BYTES else 1)

    def solve(period: int, part: np.ndarray) -> Solution:
        solution = Solution(period, len(part))
        edge_flux: dict[int, np.ndarray] = {}
        for index, domain in solved:
            friction = domain.friction(physics.friction_m2_per_s3)
            balance = PeriodBalance(domain.grid, domain.depth, periods_s[period], friction, nest.centred(domain))
            if on_site_edge:
                balance.solve_nested(np.ascontiguousarray(part.transpose(1, 2, 0)))
            elif index == 0:
                balance.solve_offshore(part, physics.sides, cell_shares)
            else:
                solution.edge = balance.solve_nested(edge_flux.pop(index))
            for child in nest.children(index):
                edge = nest.edges[child]
                edge_flux[child] = balance.flux_at(edge.rows, edge.columns, edge.weights)
            if probes is not None and index == probes.index:
                solution.probed = balance.flux_at(probes.stencil.rows, probes.stencil.columns, probes.stencil.weights)
            if index in kept:
                solution.moments[index] = balance.moments()
                solution.speeds[index] = balance.speed
        return solution

    solutions = in_order(lambda part: solve(*part), parts, threads)
    return with_progress(solutions, len(parts), "Carrying the waves over the seabed")


def _parts(spectra: np.ndarray, spectrum_bytes: int, in_fours: bool) -> list[np.ndarray]:
    """Spectra that share a sweep. Fours are quickest, but the parts decide when the sweeps stop.

    So a solve without breaking keeps even parts, and stored results of it can be repeated to the last bit.
    """
    together = max(1, int(_SWEEP_BYTES / spectrum_bytes))
    if in_fours and TOGETHER * spectrum_bytes <= _ALL_SWEEPS_BYTES:
        together = max(TOGETHER, together - together % TOGETHER)
        return np.split(spectra, range(together, len(spectra), together))
    return np.array_split(spectra, -(-len(spectra) // together))

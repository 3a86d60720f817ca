"""One solve of the outer domains, which gives many sites the waves on their edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wecfarm.geo.grid import Grid
from wecfarm.jit import frozen
from wecfarm.waves.boundary import Probes
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.energy_balance import edge_nodes
from wecfarm.waves.nest import Domain, Nest, Stencil, coarse_domains
from wecfarm.waves.states import Inflow, LinearStates

# The spectra are kept this far apart along an edge, which is two cells of the shelf's domain.
PROBE_SPACING_M = 1200.0


@dataclass(frozen=True, eq=False)
class OuterWaves:
    """The `flux` of `at_probes` is that at the probes of all sites, in half precision. Its arrays are read-only.

    Site n has the probes from `starts[n]` to `starts[n + 1]`, of which those `at_sea` count.
    """

    at_probes: Inflow
    starts: np.ndarray
    at_sea: np.ndarray

    def inflow(self, site: int, grid: Grid) -> Inflow:
        first, sides = self.starts[site], []
        for nodes, probed in _probed_nodes(grid):
            probes = np.arange(first, first + len(probed))
            first += len(probed)
            wet = self.at_sea[probes]
            weights = np.array([np.interp(nodes, probed[wet], row) for row in np.eye(wet.sum())], np.float32)
            sides.append(weights.reshape(-1, len(nodes)).T @ self.at_probes.flux[:, probes[wet]].astype(np.float32))
        return replace(self.at_probes, flux=np.concatenate(sides, axis=1))


def solve_outer(outer: Sequence[Domain], climate: Climate, physics: Physics, sites: Sequence[Grid]) -> OuterWaves:
    """The `sites` take their waves from the finest of the coarse domains, which must hold them."""
    points = [grid.points(np.concatenate([probed for _, probed in _probed_nodes(grid)])) for grid in sites]
    index = len(coarse_domains(outer)) - 1
    stencil = Stencil.on(outer[index], np.vstack(points))
    states = LinearStates(Nest(outer, has_site=False), climate, physics, probes=Probes(index, stencil))
    mixture = states.mixture * states.breaking_factors()[:, None]
    flux = frozen(states.probed.transpose(2, 0, 1), np.float16)
    starts = np.cumsum([0, *map(len, points)])
    return OuterWaves(Inflow(states.boundary, frozen(mixture), states.period, flux), starts, stencil.at_sea)


def probe_count(grid: Grid) -> int:
    return sum(len(probed) for _, probed in _probed_nodes(grid))


def _probed_nodes(grid: Grid) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each side, its nodes and those of them that are probed."""
    step = max(1, round(PROBE_SPACING_M / max(grid.dx, grid.dy)))
    return [(nodes, np.union1d(nodes[::step], nodes[-1:])) for nodes in edge_nodes(grid).values()]

"""Grids within grids: each takes the waves on its edge from a coarser one around it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wecfarm.geo.grid import Grid
from wecfarm.waves.energy_balance import MIN_DEPTH_M, whole_edge

# Deeper water does not change the waves.
SHELF_M = 200.0
_NO_LOSS_DEPTH_M = 1e4
# Every coarser grid of a nest blurs shadows as a grid of this spacing does, so that they do not depend on which grid
# an island lies in. Beyond the largest share of the box scheme, the waves would ripple behind an island.
BLUR_M = 200.0
_MOST_CENTRED = 0.85
# An outer domain with cells this large has no surf zone, and its waves are not followed state by state.
COARSE_M = 600.0


@dataclass(frozen=True, eq=False)
class Domain:
    """A seabed on a grid. Waves cross the nodes of `open_water` (y, x) without friction or breaking."""

    grid: Grid
    depth: np.ndarray
    open_water: np.ndarray | None = None

    @cached_property
    def breaking_depth(self) -> np.ndarray:
        return self.depth if self.open_water is None else np.where(self.open_water, _NO_LOSS_DEPTH_M, self.depth)

    @property
    def edge(self) -> np.ndarray:
        return whole_edge(self.grid)

    def friction(self, coefficient: float) -> np.ndarray | float:
        return coefficient if self.open_water is None else np.where(self.open_water, 0.0, coefficient)

    def holds(self, grid: Grid) -> bool:
        return bool(self.grid.contains(grid.corners).all())


def coarse_domains(outer: Sequence[Domain]) -> tuple[Domain, ...]:
    return tuple(domain for domain in outer if domain.grid.dx >= COARSE_M)


@dataclass(frozen=True, eq=False)
class Stencil:
    """Bilinear interpolation between the wet nodes around some points. Each array is (points, 4)."""

    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray

    @staticmethod
    def on(domain: Domain, points_m: np.ndarray) -> "Stencil":
        """A point with only land around it has no weights."""
        grid = domain.grid
        column = np.interp(points_m[:, :1], grid.x, np.arange(len(grid.x)))
        row = np.interp(points_m[:, 1:], grid.y, np.arange(len(grid.y)))
        columns = np.minimum(column.astype(int), len(grid.x) - 2) + np.array([0, 1, 0, 1])
        rows = np.minimum(row.astype(int), len(grid.y) - 2) + np.array([0, 0, 1, 1])
        # The small term gives a point on a dry node the waves of the wet nodes beside it.
        weights = (1 - np.abs(column - columns)) * (1 - np.abs(row - rows)) + 1e-9
        weights *= domain.depth[rows, columns] > MIN_DEPTH_M
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-30)
        return Stencil(rows, columns, weights.astype(np.float32))

    @property
    def at_sea(self) -> np.ndarray:
        return self.weights.sum(axis=1) > 0

    def of(self, fields: np.ndarray) -> np.ndarray:
        """Fields (..., y, x) at the points, shape (..., points)."""
        return (fields[..., self.rows, self.columns] * self.weights).sum(axis=-1)


class Nest:
    """`domains` run from coarse to fine, and the site's own is the last, if the nest `has_site`.

    A domain's parent is the last one before it that holds it. The offshore waves enter the first. Those that are
    `fine` have breaking.
    """

    def __init__(self, domains: Sequence[Domain], has_site: bool = True) -> None:
        self.domains = tuple(domains)
        self.outer = self.domains[:-1] if has_site else self.domains
        self.fine = [
            index for index, domain in enumerate(domains) if domain.grid.dx < COARSE_M or domain not in self.outer
        ]
        self.parents: dict[int, int] = {}
        self.edges: dict[int, Stencil] = {}
        for child, domain in enumerate(self.domains[1:], start=1):
            parent = max(index for index in range(child) if index == 0 or self.domains[index].holds(domain.grid))
            self.parents[child] = parent
            self.edges[child] = Stencil.on(self.domains[parent], domain.grid.points(domain.edge))

    @staticmethod
    def around(grid: Grid, depth: np.ndarray, outer: Sequence[Domain] = ()) -> "Nest":
        return Nest([*outer, Domain(grid, depth)])

    @property
    def site(self) -> Domain:
        return self.domains[-1]

    @property
    def is_nested(self) -> bool:
        return bool(self.outer)

    def centred(self, domain: Domain) -> float:
        """The share of the box scheme on a domain."""
        spacing_m = min(domain.grid.dx, domain.grid.dy)
        return float(np.clip(1 - BLUR_M / spacing_m, 0, _MOST_CENTRED)) if self.is_nested else 0.0

    def children(self, parent: int) -> list[int]:
        return [child for child, index in self.parents.items() if index == parent]

    def lineage(self, index: int) -> list[int]:
        """The domains that the waves cross on their way to this one, and then itself."""
        return [index] if index == 0 else [*self.lineage(self.parents[index]), index]

    def locate(self, point_m: np.ndarray) -> tuple[int, Stencil] | None:
        """The finest domain that holds this point, and the point's place on it. None if it is on land there."""
        for index, domain in reversed(list(enumerate(self.domains))):
            if domain.grid.contains(point_m):
                stencil = Stencil.on(domain, point_m[None])
                return (index, stencil) if stencil.at_sea[0] else None
        return None

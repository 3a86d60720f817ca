"""Where cables may come ashore, and the substation that each such landing connects to."""

import logging
from dataclasses import dataclass, fields, replace

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from wecfarm.geo.grid import Grid
from wecfarm.waves.nest import Domain

log = logging.getLogger(__name__)
MAX_EXPORT_M = 250_000.0
# A substation on the shore may be in the water by a coarse seabed. One further out is a platform.
FARTHEST_FROM_LAND_M = 2000.0
# A rock is no place to land, unless it has a substation.
LEAST_ISLAND_KM2 = 5.0
# The seabed's shore and that of an exclusion's polygon seldom agree. A cable must not slip between the two.
EXCLUSION_MARGIN_M = 500.0
_MOST_LANDINGS = 150
# The prices of export cable, in EUR/m, for which the landings that might be the cheapest are kept.
_EXPORT_EUR_PER_M = (100.0, 300.0, 1500.0)
_NEIGHBOURS = np.ones((3, 3))


@dataclass(frozen=True, eq=False)
class Landings:
    """`substation` indexes the substations that were given, or is -1. `onshore_m` is the straight line to it."""

    points: np.ndarray
    substation: np.ndarray
    onshore_m: np.ndarray
    on_island: np.ndarray

    def __len__(self) -> int:
        return len(self.points)

    def only(self, index: np.ndarray) -> "Landings":
        return Landings(*(getattr(self, field.name)[index] for field in fields(self)))

    def clear_of(self, obstacles: shapely.Geometry | None) -> "Landings":
        if obstacles is None:
            return self
        return self.only(~shapely.intersects_xy(obstacles.buffer(EXCLUSION_MARGIN_M), *self.points.T))

    def serving(self, places: np.ndarray, onshore_eur_per_m: float) -> "Landings":
        """Those that may be the cheapest for a park at one of the places (n, 2), allowing for detours at sea."""
        straight_m = cdist(places, self.points)
        within = straight_m.max(axis=0) <= MAX_EXPORT_M
        if not within.any():
            return self.only(within)
        landings, straight_m = self.only(within), straight_m[:, within]
        best, close = set(), np.zeros(len(landings), bool)
        for export_eur_per_m in _EXPORT_EUR_PER_M:
            metres = straight_m + landings.onshore_m * onshore_eur_per_m / export_eur_per_m
            best.update(metres.argmin(axis=1))
            close |= (metres <= 1.25 * metres.min(axis=1, keepdims=True) + 3000).any(axis=0)
        others = np.flatnonzero(close)
        return landings.only(np.union1d(list(best), others[:: -(-len(others) // _MOST_LANDINGS)]))

    def on_shore_of(self, grid: Grid, depth: np.ndarray) -> "Landings":
        """Those on this finer grid move to its own shore. Their lines on land stay as they are."""
        shore = grid.points(np.flatnonzero(_shore(depth > 0)))
        if not len(shore) or not len(self):
            return self
        apart_m, nearest = KDTree(shore).query(self.points)
        moves = grid.contains(self.points) & (apart_m < 1500)
        moved = replace(self, points=np.where(moves[:, None], shore[nearest], self.points))
        order = np.argsort(self.onshore_m, kind="stable")
        return moved.only(np.sort(order[np.unique(moved.points[order], axis=0, return_index=True)[1]]))


def find_landings(
    coast: Domain, surveyed: np.ndarray, given: np.ndarray | None, substations: np.ndarray | None
) -> Landings:
    """The `given` points, or else every `surveyed` node of the shore. With `substations`, on land that has one."""
    grid, wet = coast.grid, coast.depth > 0
    land, count = ndimage.label(~wet, _NEIGHBOURS)
    km2 = np.bincount(land.ravel(), minlength=count + 1) * grid.dx * grid.dy / 1e6
    is_island = ~np.isin(np.arange(count + 1), [0, *land[[0, -1]].ravel(), *land[:, [0, -1]].ravel()])
    is_large = ~is_island | (km2 >= LEAST_ISLAND_KM2)
    points = grid.points(np.flatnonzero(_shore(wet) & surveyed)) if given is None else given

    offshore_m, nearest_dry = ndimage.distance_transform_edt(wet, (grid.dy, grid.dx), return_indices=True)
    nearest_land = land[tuple(nearest_dry)]
    own = nearest_land.flat[grid.nearest_nodes(points)]
    substation, onshore_m = np.full(len(points), -1), np.zeros(len(points))
    if substations is None:
        usable = is_large[own] | (given is not None)
    else:
        nodes = grid.nearest_nodes(substations)
        at_sea = grid.contains(substations) & (offshore_m.flat[nodes] > FARTHEST_FROM_LAND_M)
        if at_sea.any():
            log.warning("Substations that are at sea by this seabed are left out: %d.", at_sea.sum())
        theirs = np.where(at_sea, -1, nearest_land.flat[nodes])
        for label in np.intersect1d(own, theirs):
            there = np.flatnonzero(theirs == label)
            onshore_m[own == label], nearest = KDTree(substations[there]).query(points[own == label])
            substation[own == label] = there[nearest]
        usable = substation >= 0
    return Landings(points, substation, onshore_m, is_island[own]).only(usable)


def _shore(wet: np.ndarray) -> np.ndarray:
    """The dry nodes beside the sea."""
    return ~wet & ndimage.binary_dilation(wet)

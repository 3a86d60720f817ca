"""Square tiles that overlap by half. They lie at multiples of half their side, wherever the area is drawn."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from wecfarm.cost.seabed import CostLayers
from wecfarm.geo.grid import Grid
from wecfarm.screening.model import ParkModel
from wecfarm.site.outer import around

# A tile's grid reaches this far beyond the nodes on which devices may stand: the shoals there change their waves.
MARGIN_M = 4800.0
Window = tuple[slice, slice]


@dataclass(frozen=True, eq=False)
class Tile:
    """Devices may stand on the `suitable` nodes, by their depth, the lease and the tile's own edge.

    The `layers` have NaN where their files have no value.
    """

    key: str
    grid: Grid
    depth: np.ndarray
    suitable: np.ndarray
    layers: CostLayers


@dataclass(frozen=True, eq=False)
class Tiling:
    """The tiles on `grid` that serve the polygon `own`. Of the nodes at `sea`, those `leased` are `suitable` too."""

    grid: Grid
    crs: str
    side_m: float
    own: shapely.Geometry
    sea: np.ndarray
    suitable: np.ndarray
    leased: np.ndarray

    def windows(self, model: ParkModel, done: set[str]) -> tuple[dict[str, Window], list[tuple[str, np.ndarray, str]]]:
        """By key, the nodes of each tile that might hold a park; and the key, centre and reason of each other one.

        A tile is left out if it has no sea, or if a neighbour has all of its suitable nodes.
        """
        step_m, own = self.side_m / 2, self.own.buffer(0.36 * self.side_m)
        (west, south), (east, north) = np.floor(self.grid.corners / step_m).astype(int)
        boxes = {
            (column, row): around(step_m * np.array([[column, row]]), step_m)
            for column, row in product(range(west, east + 2), range(south, north + 2))
            if shapely.intersects_xy(own, step_m * column, step_m * row)
        }
        counts = {place: int(self.leased[self.grid.within(box)].sum()) for place, box in boxes.items()}
        windows, refusals = {}, []
        for place, box in boxes.items():
            window, key = self.grid.within(box), self._key(box)
            if key in done or not self.sea[window].any():
                continue
            if counts[place]:
                used = around(self.grid.part(*window).points(np.flatnonzero(self.leased[window])), 0)
                neighbours = [(place[0] + east, place[1] + north) for east, north in product((-1, 0, 1), repeat=2)]
                holders = [other for other in neighbours if other in boxes and _holds(boxes[other], used)]
                if max(holders, key=lambda other: (counts[other], other)) != place:
                    continue
                window = self.grid.within(used)
            if counts[place] >= model.config.park.devices:
                windows[key] = window
            else:
                refusals.append((key, box.mean(axis=0), self._reason(window, counts[place], model)))
        return windows, refusals

    def _key(self, box: np.ndarray) -> str:
        """By the kilometres of its centre."""
        east_km, north_km = box.mean(axis=0) / 1000
        zone = self.crs.removeprefix("EPSG:") if self.crs.startswith("EPSG:") else "grid"
        return f"tile_{zone}_{east_km:.8g}E_{north_km:.8g}N"

    def _reason(self, window: Window, count: int, model: ParkModel) -> str:
        shallowest_m, deepest_m = model.depths_m
        depths = f"{shallowest_m:g} to {deepest_m:g} m" if deepest_m < np.inf else f"at least {shallowest_m:g} m"
        if count:
            return f"Too little room: only {count} nodes are {depths} deep."
        return "Outside the lease." if self.suitable[window].any() else f"No water is {depths} deep."


def cut_tiles(
    tiling: Tiling, windows: dict[str, Window], grid: Grid, depth: np.ndarray, layers: CostLayers
) -> tuple[Tile, ...]:
    """`depth` and the `layers` are on `grid`, which is a part of the tiling's."""
    tiles = []
    for key, window in windows.items():
        used = tiling.grid.part(*window).corners
        nodes = grid.within(around(used, MARGIN_M))
        own = grid.part(*nodes)
        suitable = np.zeros(own.shape, bool)
        suitable[own.within(used)] = tiling.leased[window]
        cut = CostLayers(*(None if layer is None else layer[nodes].astype(np.float32) for layer in layers))
        tiles.append(Tile(key, own, depth[nodes].astype(np.float32), suitable, cut))
    return tuple(tiles)


def _holds(box: np.ndarray, other: np.ndarray) -> bool:
    return bool((box[0] <= other[0]).all() and (other[1] <= box[1]).all())

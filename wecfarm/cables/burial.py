"""The cost of burying cable, from a map or from polygons."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
import shapely

from wecfarm.errors import InputError
from wecfarm.geo.zones import Zones
from wecfarm.site.model import Site


def burial_layer(given: np.ndarray) -> np.ndarray:
    try:
        layer: np.ndarray = np.ma.filled(np.ma.array(given, dtype=float, copy=True), np.nan)
    except (TypeError, ValueError):
        layer = np.empty(0)
    if layer.ndim != 2 or np.isnan(layer).all() or np.isinf(layer).any() or (layer < 0).any():
        raise InputError("burial_eur_per_m is no map of costs. Give EUR/m, 0 or more, in the site's shape (y, x).")
    layer = layer[
        tuple(scipy.ndimage.distance_transform_edt(np.isnan(layer), return_distances=False, return_indices=True))
    ]
    layer.flags.writeable = False
    return layer


@dataclass(frozen=True, eq=False)
class Burial:
    """`layer` is in EUR/m on each node (y, x), or None for no cost. If it was made from `zones`, those count."""

    site: Site
    layer: np.ndarray | None
    zones: Zones | None = None

    @property
    def is_free(self) -> bool:
        return self.layer is None

    @cached_property
    def cell_eur_per_m(self) -> np.ndarray:
        """The mean in each node's cell, for a search."""
        if self.zones is not None:
            return self.zones.cell_means(self.site.grid)
        return np.zeros(self.site.grid.shape) if self.layer is None else self.layer

    @cached_property
    def least_eur_per_m(self) -> float:
        if self.zones is None:
            return float(self.cell_eur_per_m.min())
        return self.zones.least_within(shapely.multipoints([*self.site.grid.corners, *self.site.landings]).envelope)

    @cached_property
    def varies(self) -> bool:
        if self.zones is not None:
            return bool(self.zones.values.max(initial=self.zones.elsewhere) > self.least_eur_per_m)
        return bool(self.cell_eur_per_m.max() > self.least_eur_per_m)

    @cached_property
    def digest(self) -> bytes:
        return hashlib.sha256(self.cell_eur_per_m.tobytes()).digest()

    def eur(self, paths: list[np.ndarray]) -> np.ndarray:
        """Along each path: exactly in polygons, and on a map from the nearest node at steps of a quarter of a cell."""
        if self.layer is None or not paths:
            return np.zeros(len(paths))
        starts, steps = np.vstack([path[:-1] for path in paths]), np.vstack([np.diff(path, axis=0) for path in paths])
        path_of, lengths_m = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths]), np.hypot(*steps.T)
        if self.zones is not None:
            return np.bincount(path_of, self.zones.means_along(starts, steps) * lengths_m, len(paths))
        grid = self.site.grid
        counts = (4 * lengths_m / min(grid.dx, grid.dy)).astype(int) + 1
        leg = np.repeat(np.arange(len(steps)), counts)
        shares = (np.arange(len(leg)) - (np.cumsum(counts) - counts)[leg] + 0.5) / counts[leg]
        rates = self.layer.flat[grid.nearest_nodes(starts[leg] + shares[:, None] * steps[leg])]
        return np.bincount(path_of[leg], rates * (lengths_m / counts)[leg], len(paths))

"""A map of the cost of burying cable."""

import numpy as np
import scipy

from wecfarm.errors import InputError
from wecfarm.geo.grid import Grid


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


def burial_eur(grid: Grid, eur_per_m: np.ndarray | None, paths: list[np.ndarray]) -> np.ndarray:
    """The layer's cost along each path, from the nearest node at steps of a quarter of a cell or less."""
    if eur_per_m is None:
        return np.zeros(len(paths))
    starts, steps = np.vstack([path[:-1] for path in paths]), np.vstack([np.diff(path, axis=0) for path in paths])
    path_of, lengths_m = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths]), np.hypot(*steps.T)
    counts = (4 * lengths_m / min(grid.dx, grid.dy)).astype(int) + 1
    leg = np.repeat(np.arange(len(steps)), counts)
    shares = (np.arange(len(leg)) - (np.cumsum(counts) - counts)[leg] + 0.5) / counts[leg]
    rates = eur_per_m.flat[grid.nearest_nodes(starts[leg] + shares[:, None] * steps[leg])]
    return np.bincount(path_of[leg], rates * (lengths_m / counts)[leg], len(paths))

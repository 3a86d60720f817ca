"""Where the legs of a mooring can lie: on the site's sea, inside the lease and out of exclusions."""

import numpy as np
import scipy
import shapely

from wecfarm.geo.areas import Areas
from wecfarm.geo.grid import Grid
from wecfarm.site.model import Site

# The turns that are tried, in this order, as shares of the angle between two legs.
TURNS = np.array([0, 1, -1, 2, -2, 3, -3, 4]) / 8


def anchor_points(points: np.ndarray, radius_m: np.ndarray, bearing_deg: np.ndarray, legs: int) -> np.ndarray:
    """The anchors (devices, legs, 2) of devices at `points`, clockwise from the first leg's bearing."""
    angles = np.radians(bearing_deg[:, None] + 360 / legs * np.arange(legs))
    return points[:, None] + radius_m[:, None, None] * np.stack([np.sin(angles), np.cos(angles)], axis=-1)


def fitted_bearings(
    site: Site, areas: Areas, radius_m: np.ndarray, wanted: np.ndarray, bearing_deg: float, legs: int
) -> tuple[np.ndarray, np.ndarray]:
    """The first leg's bearing on each node (y, x), turned as little as will do, and whether the legs then fit.

    Only the `wanted` nodes are tried.
    """
    grid = site.grid
    fits = wanted & areas.allows(*grid.mesh())
    near_land = _within_reach(grid, ~site.wet, radius_m)
    near_border = _within_reach(grid, _on_borders(grid, areas), radius_m)
    x, y = grid.mesh()
    west, south, east, north = grid.bounds
    near_edge = np.minimum(np.minimum(x - west, east - x), np.minimum(y - south, north - y)) < radius_m
    bearings = np.full(grid.shape, bearing_deg)
    nodes = np.flatnonzero(fits & (near_land | near_border | near_edge))
    for turn in TURNS:
        turned = (bearing_deg + turn * 360 / legs) % 360
        points = grid.points(nodes)
        anchors = anchor_points(points, radius_m.flat[nodes], np.array([turned]), legs)
        clear = _clear(site, areas, points, anchors, near_land.flat[nodes], near_border.flat[nodes])
        bearings.flat[nodes[clear]] = turned
        nodes = nodes[~clear]
    fits.flat[nodes] = False
    return bearings, fits


def legs_are_clear(site: Site, areas: Areas, points: np.ndarray, anchors: np.ndarray) -> np.ndarray:
    """Whether all legs of each device fit."""
    every = np.ones(len(points), dtype=bool)
    return _clear(site, areas, points, anchors, every, every)


def leg_lines(points: np.ndarray, anchors: np.ndarray) -> np.ndarray:
    """A LineString for each leg; shape (devices, legs)."""
    if not len(points):
        return np.empty(anchors.shape[:2], dtype=object)
    return shapely.linestrings(np.stack(np.broadcast_arrays(points[:, None], anchors), axis=2))


def _clear(
    site: Site, areas: Areas, points: np.ndarray, anchors: np.ndarray, near_land: np.ndarray, near_border: np.ndarray
) -> np.ndarray:
    """The cheap tests come first, and each sees only the devices that are left."""
    shapely.prepare([areas.lease, areas.exclusions])
    grid, wet = site.grid, site.wet.ravel()
    clear = np.asarray(grid.contains(anchors).all(axis=1))
    tried = np.flatnonzero(clear & near_border)
    clear[tried] = areas.allows(anchors[tried, :, 0], anchors[tried, :, 1]).all(axis=1)
    tried = np.flatnonzero(clear & near_land)
    starts, reach = points[tried, None], anchors[tried] - points[tried, None]
    # Steps of half a cell, from the anchors inwards.
    radius_m, step_m = np.linalg.norm(reach[:, :1], axis=-1, keepdims=True), min(grid.dx, grid.dy) / 2
    for inwards_m in np.arange(0, radius_m.max(initial=0), step_m):
        along = starts + reach * np.maximum(1 - inwards_m / radius_m, 0)
        if not (at_sea := wet[grid.nearest_nodes(along)].all(axis=1)).all():
            clear[tried[~at_sea]] = False
            tried, starts, reach, radius_m = tried[at_sea], starts[at_sea], reach[at_sea], radius_m[at_sea]
    tried = np.flatnonzero(clear & near_border)
    lines = leg_lines(points[tried], anchors[tried])
    if areas.lease is not None:
        clear[tried] &= shapely.covers(areas.lease, lines).all(axis=1)
    if areas.exclusions is not None:
        clear[tried] &= ~shapely.intersects(areas.exclusions, lines).any(axis=1)
    return clear


def _on_borders(grid: Grid, areas: Areas) -> np.ndarray:
    """The nodes nearest to the outlines of the lease and the exclusions, however thin those are."""
    marked = np.zeros(grid.shape, dtype=bool)
    frame = shapely.box(*grid.bounds).buffer(max(grid.dx, grid.dy))
    for area in (areas.lease, areas.exclusions):
        if area is not None:
            outline = shapely.segmentize(area.intersection(frame), min(grid.dx, grid.dy))
            marked.flat[grid.nearest_nodes(shapely.get_coordinates(outline))] = True
    return marked


def _within_reach(grid: Grid, marked: np.ndarray, radius_m: np.ndarray) -> np.ndarray:
    if not marked.any():
        return marked
    distance_m = scipy.ndimage.distance_transform_edt(~marked, sampling=(grid.dy, grid.dx))
    return distance_m <= radius_m + 2 * np.hypot(grid.dx, grid.dy)

"""Bend one cable round what lies near it: moorings, wrecks and the other cables."""

import numpy as np
import shapely

from wecfarm.cables.clearance import MARGIN_M
from wecfarm.cables.separation import separate_paths
from wecfarm.cables.waters import MAX_VERTICES, Waters, connected_waters

# Half the width of the corridors along the cable in which a way is looked for, one after the other.
_CORRIDORS_M = (120.0, 450.0, 1500.0)
# A bent cable keeps this far from others, except so near to its own ends, where cables and legs meet.
_APART_M, _END_M = 2.0, 10.0
_SIDES = 8


def mooring_shapes(devices: np.ndarray, anchors: np.ndarray, clearance_m: float, ends: np.ndarray) -> np.ndarray:
    """For each leg, a wedge from the device to a polygon round its anchor.

    The polygon turns a flat side to the nearest of `ends`, which may lie at just the clearance.
    """
    tips = anchors.reshape(-1, 2)
    offsets = (ends - tips[:, None]) @ [1, 1j]
    facing = np.angle(offsets[np.arange(len(tips)), np.abs(offsets).argmin(axis=1)])
    angles = facing[:, None] + 2 * np.pi * (np.arange(_SIDES) + 0.5) / _SIDES
    reach_m = (clearance_m + 1.2 * MARGIN_M) / np.cos(np.pi / _SIDES)
    corners = tips[:, None] + reach_m * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    apexes = devices.repeat(anchors.shape[1], axis=0)[:, None]
    return shapely.convex_hull(shapely.multipoints(np.concatenate([apexes, corners], axis=1)))


def device_shapes(devices: np.ndarray, berth_m: float, ends: np.ndarray) -> np.ndarray:
    """The berths of the devices, but for those that would close round one of a cable's `ends`."""
    apart = devices[np.linalg.norm(devices[:, None] - ends, axis=-1).min(axis=1) > 1.2 * berth_m]
    return shapely.buffer(shapely.points(apart), berth_m / np.cos(np.pi / _SIDES) + MARGIN_M, quad_segs=_SIDES // 4)


def cable_shapes(paths: list[np.ndarray]) -> np.ndarray:
    lines = np.array([shapely.LineString(path) for path in paths], dtype=object)
    return shapely.buffer(lines, _APART_M, cap_style="square", join_style="mitre", mitre_limit=2)


def open_at(shapes: np.ndarray, ends: np.ndarray) -> shapely.Geometry:
    """The shapes as one, with room at these points for a cable to leave."""
    return shapely.union_all(shapes).difference(shapely.multipoints(ends).buffer(_END_M, quad_segs=2))


def bent(path: np.ndarray, waters: Waters, shapes: np.ndarray, wrecks: shapely.STRtree) -> np.ndarray | None:
    """The shortest path near this one that avoids `shapes` and `wrecks`, or None. Stretches out of the water stay."""
    afloat = np.flatnonzero(waters.holds(path))
    if len(afloat) < 2:
        return None
    first, last = afloat[[0, -1]]
    ends, line = path[[first, last]], shapely.LineString(path[first : last + 1])
    for width_m in _CORRIDORS_M:
        corridor = line.buffer(width_m, quad_segs=2)
        shapely.prepare(corridor)
        near = wrecks.geometries[wrecks.query(corridor, "intersects")]
        obstacles = [open_at(shapes[shapely.intersects(corridor, shapes)], ends), *_simplified(near, ends)]
        region = (corridor & waters.polygon) - shapely.union_all(obstacles)
        if shapely.get_num_coordinates(region) > 2 * MAX_VERTICES:
            return None
        for part in connected_waters(region):
            if part.holds(ends).all():
                (middle,) = separate_paths(part, ends, part.routes(ends, np.array([[0, 1]])))
                return np.vstack([path[:first], middle, path[last + 1 :]])
    return None


def _simplified(wrecks: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """A polygon of few corners round each, unless that would cover an end of the cable."""
    tolerance_m = shapely.length(wrecks) / 60
    simple = shapely.buffer(shapely.simplify(wrecks, tolerance_m), tolerance_m, join_style="mitre")
    return np.where(shapely.intersects(simple, shapely.multipoints(ends)), wrecks, simple)

"""Cables against moorings: where they clash, and how each mooring is turned so that they do not."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import shapely

from wecfarm.geo.legs import leg_lines
from wecfarm.site.park import Park

# Turns and bends keep this much more than the clearance, so that it survives rounding in a file.
MARGIN_M = 0.5
# A device's own cables meet its legs at the device, so a leg counts from this share of its length.
_FAIRLEAD = 1e-4


@dataclass(frozen=True, eq=False)
class Footprints:
    """The ways in which each mooring can lie, with the least turned first.

    `anchors` is (devices, turns, legs, 2). `extra` (devices, turns) ranks their cost; inf if one does not fit.
    """

    anchors: np.ndarray
    extra: np.ndarray

    def after(self, fixed: np.ndarray) -> "Footprints":
        """With moorings (devices, legs, 2) that cannot turn before its own."""
        turns = self.extra.shape[1]
        extra = np.tile(np.r_[0, np.full(turns - 1, np.inf)], (len(fixed), 1))
        return Footprints(np.concatenate([fixed[:, None].repeat(turns, 1), self.anchors]), np.r_[extra, self.extra])


class Moorings(Protocol):
    @property
    def leg_count(self) -> int: ...

    def radius_m(self, park: Park) -> np.ndarray: ...

    def footprints(self, park: Park, layout: np.ndarray) -> Footprints: ...


class Clashes(NamedTuple):
    """A row for each leg that a cable `crosses`, or else whose anchor it passes too near."""

    mooring: np.ndarray
    leg: np.ndarray
    cable: np.ndarray
    crosses: np.ndarray


def clashes(devices: np.ndarray, anchors: np.ndarray, paths: list[np.ndarray], clearance_m: float) -> Clashes:
    cables, legs = shapely.STRtree([shapely.LineString(path) for path in paths]), anchors.shape[1]
    starts = devices[:, None] + _FAIRLEAD * (anchors - devices[:, None])
    crossed = cables.query(shapely.linestrings(np.stack([starts, anchors], axis=2)).ravel(), "intersects")
    near = cables.query(shapely.points(anchors.reshape(-1, 2)), "dwithin", max(clearance_m, 0))
    (leg, cable), first = np.unique(np.hstack([crossed, near]), axis=1, return_index=True)
    return Clashes(leg // legs, leg % legs, cable, first < crossed.shape[1])


def surround(anchors: np.ndarray, point: np.ndarray) -> np.ndarray:
    """Whether the footprint of each mooring, which is the polygon of its anchors (..., legs, 2), holds the point."""
    return shapely.intersects_xy(shapely.polygons(anchors), *point)


def best_turns(
    devices: np.ndarray, footprints: Footprints, paths: list[np.ndarray], clearance_m: float, shunned: np.ndarray
) -> np.ndarray:
    """The turn of each mooring with the fewest clashes. Those that are `shunned` (devices, turns) count as more.

    The export cable is the last of `paths`, and starts at the hub.
    """
    count, turns = footprints.extra.shape
    faults = np.where(np.isfinite(footprints.extra), shunned, np.inf)
    device, turn = np.nonzero(np.isfinite(faults))
    anchors = footprints.anchors[device, turn]
    found = clashes(devices[device], anchors, paths, clearance_m + MARGIN_M)
    faults[device, turn] += np.bincount(found.mooring, minlength=len(device)) + 100 * surround(anchors, paths[-1][0])
    chosen = np.lexsort((footprints.extra, faults))[:, 0]
    # A mooring that a neighbour's comes near takes another turn. To cross one is worse than any clash with a cable.
    lines = leg_lines(devices.repeat(turns, 0), footprints.anchors.reshape(count * turns, -1, 2))
    stars = shapely.multilinestrings(lines).reshape(count, turns)
    radius_m = np.hypot(*(footprints.anchors[:, 0, 0] - devices).T)
    for _ in range(3):
        laid, before = stars[np.arange(count), chosen], chosen.copy()
        one, other = shapely.STRtree(laid).query(laid, "dwithin", clearance_m)
        for index in np.unique(one[one != other]):
            near = np.hypot(*(devices - devices[index]).T) < radius_m + radius_m[index] + clearance_m + 1
            near[index] = False
            apart_m = shapely.distance(stars[index, :, None], stars[near, chosen[near]])
            worse = faults[index] + 50 * (apart_m < MARGIN_M).sum(axis=1) + 0.01 * (apart_m < clearance_m).sum(axis=1)
            chosen[index] = np.lexsort((footprints.extra[index], worse))[0]
        if (chosen == before).all():
            break
    return chosen

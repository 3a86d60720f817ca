"""The links that a tree is chosen from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from wecfarm.cables.separation import separate_paths
from wecfarm.cables.waters import Waters

_NEIGHBOURS, _SECTORS = 10, 8


@dataclass(frozen=True, eq=False)
class Links:
    """`points` are the devices, the hub, and any waypoints. The first `routes` lead from the hub to each device."""

    waters: Waters
    points: np.ndarray
    routes: list[list[int]]

    @cached_property
    def vertices(self) -> np.ndarray:
        return self.waters.vertices(self.points)

    def paths(self, link_of: np.ndarray) -> list[np.ndarray]:
        """The path to each device along its link."""
        routes = [self.routes[link] for link in link_of]
        routes = [route if route[-1] == device else route[::-1] for device, route in enumerate(routes)]
        return separate_paths(self.waters, self.points, routes)


def candidate_links(waters: Waters, devices: np.ndarray, hub: np.ndarray, berth_m: float) -> Links:
    """Feeders from the hub, and links between neighbours. A feeder may bend to pass other devices by `berth_m`."""
    count = len(devices)
    waypoints, served = _waypoints(devices, hub, berth_m)
    points, bends = np.vstack([devices, hub, waypoints]), count + 1 + np.arange(len(served))
    feeders = np.stack([np.full(count, count), np.arange(count)], axis=1)
    routes = waters.routes(points, np.vstack([feeders, _neighbours(devices)]))
    blocked = waters.blocked(points, np.stack([np.full(len(bends), count), bends], axis=1))
    blocked |= waters.blocked(points, np.stack([bends, served], axis=1))
    routes += [[count, int(bend), int(device)] for bend, device in zip(bends[~blocked], served[~blocked])]
    return Links(waters, points, routes)


def _neighbours(devices: np.ndarray) -> np.ndarray:
    """Pairs of devices. The nearest in each direction is among them, to join rows and clusters that are far apart."""
    apart_m = scipy.spatial.distance.cdist(devices, devices)
    np.fill_diagonal(apart_m, np.inf)
    rows, chosen = np.arange(len(devices)), np.zeros(apart_m.shape, bool)
    chosen[rows[:, None], np.argsort(apart_m, axis=1, kind="stable")[:, :_NEIGHBOURS]] = True
    east, north = (devices - devices[:, None]).transpose(2, 0, 1)
    sectors = np.rint(np.arctan2(north, east) * _SECTORS / (2 * np.pi)) % _SECTORS
    for sector in range(_SECTORS):
        within_m = np.where(sectors == sector, apart_m, np.inf)
        chosen[rows, within_m.argmin(axis=1)] |= np.isfinite(within_m.min(axis=1))
    return np.ascontiguousarray(np.argwhere(np.triu(chosen | chosen.T, 1)))


def _waypoints(devices: np.ndarray, hub: np.ndarray, berth_m: float) -> tuple[np.ndarray, np.ndarray]:
    """A point on each side of the middle of every straight feeder that passes too near a device, and its device."""
    offsets, waypoints, served = devices - hub, [], []
    lengths_m = np.hypot(*offsets.T)
    for device in np.flatnonzero(lengths_m > 2 * berth_m):
        ahead, length_m = offsets[device] / lengths_m[device], lengths_m[device]
        left = np.array([-ahead[1], ahead[0]])
        along_m, left_m = offsets @ ahead, offsets @ left
        from_end_m = np.minimum(along_m, length_m - along_m)
        passed = (np.abs(left_m) < berth_m) & (from_end_m > berth_m)
        if passed.any():
            # A longer feeder swings wider, so that those along one row lie side by side.
            room_m = berth_m * (1.2 + 0.3 * length_m / lengths_m.max())
            for side in (1, -1):
                slope = ((side * left_m[passed] + room_m) / from_end_m[passed]).max()
                waypoints.append(hub + length_m / 2 * (ahead + side * slope * left))
                served.append(device)
    return np.reshape(waypoints, (-1, 2)), np.array(served, int)

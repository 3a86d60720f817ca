"""The place of the hub. The tree is laid for a place, and the hub moved to where that tree is cheapest, in turn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from wecfarm.cables.sea import Basin, Sea
from wecfarm.cables.waters import Waters
from wecfarm.cables.wiring import Wirer, Wiring

_MOST_PLACES = 10_000
_ROUNDS, _FRESH_STARTS = 3, 3
# In a larger park the hub matters less, and one fresh start will do.
_FEW_DEVICES = 15
# How many of the best places are looked at, for one whose export cable keeps clear of the devices.
_TRIES = 40


def waters_of(sea: Sea, points: np.ndarray, reach_m: float) -> tuple[Basin, Waters]:
    """The points' basin; and the part of the lease that holds them all and room for a hub, or else that basin."""
    basin = max(sea.basins, key=lambda basin: basin.waters.holds(points).sum())
    if basin.waters.holds(points).all():
        for part in sea.lease_parts:
            if part.holds(points).all() and len(_nodes_around(sea, part, points, reach_m)):
                return basin, part
    return basin, basin.waters


def _nodes_around(sea: Sea, waters: Waters, points: np.ndarray, reach_m: float) -> np.ndarray:
    """The leased nodes in these waters that are among or beside the points."""
    grid = sea.grid
    (west, south), (east, north) = points.min(axis=0) - reach_m, points.max(axis=0) + reach_m
    nodes = np.flatnonzero(
        sea.leased & np.outer((grid.y >= south) & (grid.y <= north), (grid.x >= west) & (grid.x <= east))
    )
    return nodes[waters.holds(grid.points(nodes))]


@dataclass(frozen=True, eq=False)
class HubSearch:
    """`hub_nodes` (y, x) are on offer, and so are the nodes within `reach_m` of a device, but no `forbidden` one.

    The hub keeps `room_m` (devices,) from each device, or as much of it as any place has.
    """

    wirer: Wirer
    hub_nodes: np.ndarray
    forbidden: np.ndarray
    reach_m: float
    room_m: np.ndarray

    def drafts(self) -> list[Wiring]:
        """Quickly laid trees, each for another place of the hub; the cheapest first."""
        wirer, (places, export_eur) = self.wirer, self._places
        apart_m, count = scipy.spatial.distance.cdist(places, wirer.devices), len(wirer.devices)
        feeders = -(-count // wirer.capacity)
        feeder_eur_per_m = wirer.array_eur_per_m[-(-count // feeders)]
        laid: dict[int, Wiring] = {}
        estimates = []

        def descend(guess: np.ndarray) -> None:
            for _ in range(_ROUNDS):
                if (place := self._first_clear(guess)) in laid:
                    return
                laid[place] = wirer.draft(places[place])
                guess = export_eur + self._feeders_eur(laid[place], apart_m)
                estimates.append(guess - guess[place] + laid[place].eur)

        descend(export_eur + feeder_eur_per_m * apart_m.min(axis=1))
        descend(export_eur + feeder_eur_per_m * feeders * apart_m.mean(axis=1))
        descend(apart_m.mean(axis=1))
        for _ in range(_FRESH_STARTS if wirer.thorough or count < _FEW_DEVICES else 1):
            fresh = scipy.spatial.distance.cdist(places, places[list(laid)]).min(axis=1) > self.reach_m
            if fresh.any():
                descend(np.where(fresh, np.min(estimates, axis=0), np.inf))
        return sorted(laid.values(), key=lambda wiring: wiring.eur)

    @cached_property
    def _places(self) -> tuple[np.ndarray, np.ndarray]:
        """Where the hub may be, and about what the way to shore costs from each place."""
        wirer, sea = self.wirer, self.wirer.routes.sea
        nodes = _nodes_around(sea, wirer.waters, wirer.devices, self.reach_m)
        nearest_m = scipy.spatial.KDTree(wirer.devices).query(sea.grid.points(nodes))[0]
        nodes = nodes[(self.hub_nodes.flat[nodes] | (nearest_m <= self.reach_m)) & ~self.forbidden.flat[nodes]]
        permitted = self.hub_nodes & ~self.forbidden, sea.leased & ~self.forbidden
        for offered in (*permitted, sea.leased, np.isfinite(sea.shore_m)):
            if not len(nodes):  # Only a layout that breaks the constraints is so far from the lease.
                nodes = np.flatnonzero(offered)
                nodes = nodes[wirer.waters.holds(sea.grid.points(nodes))]
        if not len(nodes):
            return wirer.basin.landfalls, wirer.routes.eur_per_m * wirer.basin.distances_m(wirer.basin.landfalls)
        points, spare_m = sea.grid.points(nodes), np.full(len(nodes), np.inf)
        for device, room_m in zip(wirer.devices, self.room_m):
            spare_m = np.minimum(spare_m, np.hypot(*(points - device).T) - room_m)
        nodes = nodes[spare_m >= min(0, spare_m.max())]
        if len(nodes) > _MOST_PLACES:
            nodes = np.sort(np.random.default_rng(0).choice(nodes, _MOST_PLACES, replace=False))
        return sea.grid.points(nodes), wirer.routes.eur.flat[nodes]

    @cached_property
    def _is_clear(self) -> dict[int, bool]:
        return {}

    def _first_clear(self, eur: np.ndarray) -> int:
        """The cheapest place from which the shortest way to shore keeps its berth, or else the cheapest."""
        order, wirer = np.argsort(eur, kind="stable")[:_TRIES].tolist(), self.wirer
        for place in order:
            if place not in self._is_clear:
                self._is_clear[place] = wirer.keeps_berth(wirer.basin.rough_path(self._places[0][place]))
            if self._is_clear[place]:
                return int(place)
        return int(order[0])

    def _feeders_eur(self, wiring: Wiring, apart_m: np.ndarray) -> np.ndarray:
        """The cost, from each place, of a straight feeder to the nearest device of each branch."""
        hub, heads = len(wiring.parents), np.arange(len(wiring.parents))
        while (below := wiring.parents[heads] != hub).any():
            heads[below] = wiring.parents[heads[below]]
        costs = [
            self.wirer.array_eur_per_m[wiring.loads[head]] * apart_m[:, heads == head].min(axis=1)
            for head in np.unique(heads)
        ]
        return np.sum(costs, axis=0)

"""The place of the hub. The tree is laid for a place, and the hub moved to where that tree is cheapest, in turn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
import shapely
from shapely.ops import substring

from wecfarm.cables.annealing import anneal_tree
from wecfarm.cables.burial import burial_eur
from wecfarm.cables.links import Links, candidate_links
from wecfarm.cables.sea import Basin, Sea
from wecfarm.cables.waters import Waters, length_m

_MOST_PLACES = 10_000
_ROUNDS, _FRESH_STARTS = 3, 3
# How many of the best places are looked at, for one whose export cable keeps clear of the devices.
_TRIES = 40


@dataclass(frozen=True, eq=False)
class Wiring:
    """A hub, its export path, and each device's parent, link and load. The hub counts as one past the last device."""

    hub: np.ndarray
    export: np.ndarray
    links: Links
    parents: np.ndarray
    link_of: np.ndarray
    loads: np.ndarray
    eur: float


@dataclass(frozen=True, eq=False)
class HubSearch:
    """The search for one layout. `hub_nodes` (y, x) are on offer, and so are the nodes within `reach_m` of a device.

    The hub keeps `clearance_m` from the devices, and cables keep `berth_m` from those that they do not serve.
    The rates include the value of the losses.
    """

    sea: Sea
    devices: np.ndarray
    hub_nodes: np.ndarray
    reach_m: float
    clearance_m: float
    berth_m: float
    capacity: int
    array_eur_per_m: np.ndarray
    export_eur_per_m: float
    burial_eur_per_m: np.ndarray | None

    def best(self) -> tuple[Wiring, list[np.ndarray]]:
        """The cheapest wiring that was found, and the path to each device."""
        draft, count = self._best_draft(), len(self.devices)
        final = self._lay(draft.hub, coolings=4, moves=min(8000 * count, 3_000_000))
        wiring = final if final.eur < draft.eur else draft
        paths = wiring.links.paths(wiring.link_of)
        # A device that is not in the water has a straight stretch to it.
        for device in np.flatnonzero((wiring.links.points[:count] != self.devices).any(axis=1)):
            paths[device] = np.vstack([paths[device], self.devices[device]])
            for child in np.flatnonzero(wiring.parents == device):
                paths[child] = np.vstack([self.devices[device], paths[child]])
        return wiring, paths

    def _best_draft(self) -> Wiring:
        """The cheapest of some quickly laid trees, each for another place of the hub."""
        places, shore_m = self._places
        apart_m, count = scipy.spatial.distance.cdist(places, self.devices), len(self.devices)
        export_eur, feeders = self.export_eur_per_m * shore_m, -(-count // self.capacity)
        feeder_eur_per_m = self.array_eur_per_m[-(-count // feeders)]
        laid: dict[int, Wiring] = {}
        estimates = []

        def descend(guess: np.ndarray) -> None:
            for _ in range(_ROUNDS):
                if (place := self._first_clear(guess)) in laid:
                    return
                laid[place] = self._lay(places[place], coolings=1, moves=min(3000 * count, 1_000_000))
                guess = export_eur + self._feeders_eur(laid[place], apart_m)
                estimates.append(guess - guess[place] + laid[place].eur)

        descend(export_eur + feeder_eur_per_m * apart_m.min(axis=1))
        descend(export_eur + feeder_eur_per_m * feeders * apart_m.mean(axis=1))
        descend(apart_m.mean(axis=1))
        for _ in range(_FRESH_STARTS):
            fresh = scipy.spatial.distance.cdist(places, places[list(laid)]).min(axis=1) > self.reach_m
            if fresh.any():
                descend(np.where(fresh, np.min(estimates, axis=0), np.inf))
        return min(laid.values(), key=lambda wiring: wiring.eur)

    @cached_property
    def _basin(self) -> Basin:
        return max(self.sea.basins, key=lambda basin: basin.waters.holds(self.devices).sum())

    @cached_property
    def _waters(self) -> Waters:
        """The part of the lease that holds every device and room for a hub, or else the open sea."""
        if self._basin.waters.holds(self.devices).all():
            for part in self.sea.lease_parts:
                if part.holds(self.devices).all() and len(self._nodes_in(part, self.sea.leased)):
                    return part
        return self._basin.waters

    def _nodes_in(self, waters: Waters, offered: np.ndarray) -> np.ndarray:
        """The offered nodes in these waters that are among or beside the devices."""
        grid = self.sea.grid
        (west, south), (east, north) = self.devices.min(axis=0) - self.reach_m, self.devices.max(axis=0) + self.reach_m
        nodes = np.flatnonzero(
            offered & np.outer((grid.y >= south) & (grid.y <= north), (grid.x >= west) & (grid.x <= east))
        )
        return nodes[waters.holds(grid.points(nodes))]

    @cached_property
    def _places(self) -> tuple[np.ndarray, np.ndarray]:
        """Where the hub may be, and the sea distance of each place."""
        sea, devices = self.sea, scipy.spatial.KDTree(self.devices)
        nodes = self._nodes_in(self._waters, sea.leased)
        nearest_m = devices.query(sea.grid.points(nodes))[0]
        nodes = nodes[self.hub_nodes.flat[nodes] | (nearest_m <= self.reach_m)]
        for offered in (self.hub_nodes, sea.leased, np.isfinite(sea.shore_m)):
            if not len(nodes):  # Only a layout that breaks the constraints is so far from the lease.
                nodes = np.flatnonzero(offered)
                nodes = nodes[self._waters.holds(sea.grid.points(nodes))]
        if not len(nodes):
            return self._basin.landfalls, self._basin.distances_m(self._basin.landfalls)
        nearest_m = devices.query(sea.grid.points(nodes))[0]
        nodes = nodes[nearest_m >= min(self.clearance_m, nearest_m.max())]
        if len(nodes) > _MOST_PLACES:
            nodes = np.sort(np.random.default_rng(0).choice(nodes, _MOST_PLACES, replace=False))
        return sea.grid.points(nodes), sea.shore_m.flat[nodes]

    def _first_clear(self, eur: np.ndarray) -> int:
        """The cheapest place from which the export cable keeps its berth, or else the cheapest."""
        order, devices = np.argsort(eur, kind="stable")[:_TRIES], shapely.multipoints(self.devices)
        for place in order:
            if devices.distance(shapely.LineString(self._basin.path(self._places[0][place]))) >= self.berth_m:
                return int(place)
        return int(order[0])

    def _feeders_eur(self, wiring: Wiring, apart_m: np.ndarray) -> np.ndarray:
        """The cost, from each place, of a straight feeder to the nearest device of each branch."""
        hub, heads = len(self.devices), np.arange(len(self.devices))
        while (below := wiring.parents[heads] != hub).any():
            heads[below] = wiring.parents[heads[below]]
        costs = [
            self.array_eur_per_m[wiring.loads[head]] * apart_m[:, heads == head].min(axis=1)
            for head in np.unique(heads)
        ]
        return np.sum(costs, axis=0)

    def _lay(self, hub: np.ndarray, coolings: int, moves: int) -> Wiring:
        links = candidate_links(self._waters, self._waters.nearest(self.devices), hub, self.berth_m)
        export = self._basin.path(hub)
        surcharges = self._surcharges(links.vertices, links.routes, shapely.LineString(export))
        parents, link_of, loads, eur = anneal_tree(
            links.vertices, links.routes, self.array_eur_per_m, surcharges, self.capacity, coolings, moves
        )
        eur += self.export_eur_per_m * length_m(export) + burial_eur(self.sea.grid, self.burial_eur_per_m, [export])[0]
        eur += self.export_eur_per_m * self._basin.surcharge_m(export[-1])
        if shapely.multipoints(self.devices).distance(shapely.LineString(export)) < self.berth_m:
            eur += self._fine_eur
        return Wiring(hub, export, links, parents, link_of, loads, eur)

    @property
    def _fine_eur(self) -> float:
        """What steers the search off a fault. It is no part of the park's cost."""
        return 2 * self.reach_m * float(self.array_eur_per_m[1])

    def _surcharges(self, vertices: np.ndarray, routes: list[list[int]], export: shapely.LineString) -> np.ndarray:
        """Each link's burial, and fines for passing over a device, leaving the lease, or meeting the export cable."""
        stops, sizes = np.concatenate(routes), [len(route) for route in routes]
        lines = shapely.linestrings(vertices[stops], indices=np.repeat(np.arange(len(routes)), sizes))
        ends = np.array([(route[0], route[-1]) for route in routes])
        link, device = shapely.STRtree(shapely.points(self.devices)).query(lines, "dwithin", self.berth_m)
        faults = np.bincount(link[(ends[link] != device[:, None]).all(axis=1)], minlength=len(routes)).astype(float)
        if self.sea.lease is not None and self._waters is self._basin.waters:
            faults += ~shapely.covers(self.sea.lease.buffer(0.01), lines)
        if export.length > 10:
            faults += 20 * (shapely.distance(substring(export, 10, export.length), lines) < 0.5)
        paths = np.split(vertices[stops], np.cumsum(sizes)[:-1])
        return self._fine_eur * faults + burial_eur(self.sea.grid, self.burial_eur_per_m, paths)

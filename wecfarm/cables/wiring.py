"""The tree of cables for one place of the hub."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.ops import substring

from wecfarm.cables.annealing import anneal_tree
from wecfarm.cables.export import ExportRoutes
from wecfarm.cables.links import Links, candidate_links
from wecfarm.cables.sea import Basin
from wecfarm.cables.waters import Waters, length_m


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
class Wirer:
    """For one layout. Array cables lie in `waters`, and keep `berth_m` from the devices that they do not serve.

    The rates include the value of the losses. `fine_eur` steers the search off a fault, and is no part of the park's
    cost. `built_export` is the export cable, if that is laid already. A `thorough` search takes twice as long for 0.01%
    of the LCOE: it is for networks without clearances, which must stay as the results folders of releases have them.
    """

    routes: ExportRoutes
    basin: Basin
    waters: Waters
    devices: np.ndarray
    berth_m: float
    capacity: int
    array_eur_per_m: np.ndarray
    junction_eur: float
    fine_eur: float
    built_export: np.ndarray | None
    thorough: bool

    def draft(self, hub: np.ndarray) -> Wiring:
        moves = min((3000 if self.thorough else 500) * len(self.devices), 1_000_000)
        return self._lay(hub, self.export_from(hub), 1, moves)

    def improved(self, draft: Wiring) -> Wiring:
        coolings, moves = (4, 8000) if self.thorough else (2, 5000)
        final = self._lay(draft.hub, draft.export, coolings, min(moves * len(self.devices), 3_000_000))
        return final if final.eur < draft.eur else draft

    def export_from(self, hub: np.ndarray) -> np.ndarray:
        return self.routes.path(self.basin, hub) if self.built_export is None else self.built_export

    def keeps_berth(self, export: np.ndarray) -> bool:
        return bool(self._points.distance(shapely.LineString(export)) >= self.berth_m)

    def paths(self, wiring: Wiring) -> list[np.ndarray]:
        """To each device. One that is not in the water has a straight stretch to it."""
        paths = wiring.links.paths(wiring.link_of)
        for device in np.flatnonzero((wiring.links.points[: len(paths)] != self.devices).any(axis=1)):
            paths[device] = np.vstack([paths[device], self.devices[device]])
            for child in np.flatnonzero(wiring.parents == device):
                paths[child] = np.vstack([self.devices[device], paths[child]])
        return paths

    def cost(self, wiring: Wiring, paths: list[np.ndarray]) -> float:
        """Of that tree along these paths, which end with the export cable's, and without fines."""
        *array, export = paths
        eur = self.array_eur_per_m[wiring.loads] @ [length_m(path) for path in array]
        eur += self.junction_eur * (np.bincount(wiring.parents, minlength=len(paths))[:-1] > 1).sum()
        return float(eur + self.routes.burial.eur(array).sum() + self.routes.cost(self.basin, export))

    @cached_property
    def _points(self) -> shapely.Geometry:
        return shapely.multipoints(self.devices)

    def _lay(self, hub: np.ndarray, export: np.ndarray, coolings: int, moves: int) -> Wiring:
        links = candidate_links(self.waters, self.waters.nearest(self.devices), hub, self.berth_m)
        surcharges = self._surcharges(links.vertices, links.routes, shapely.LineString(export))
        rates = self.array_eur_per_m
        parents, link_of, loads, eur = anneal_tree(
            links.vertices, links.routes, rates, surcharges, self.capacity, coolings, moves, self.junction_eur
        )
        eur += self.routes.cost(self.basin, export) + (0 if self.keeps_berth(export) else self.fine_eur)
        return Wiring(hub, export, links, parents, link_of, loads, eur)

    def _surcharges(self, vertices: np.ndarray, routes: list[list[int]], export: shapely.LineString) -> np.ndarray:
        """Each link's burial, and fines for passing over a device, leaving the lease, or meeting the export cable."""
        stops, sizes, sea = np.concatenate(routes), [len(route) for route in routes], self.routes.sea
        lines = shapely.linestrings(vertices[stops], indices=np.repeat(np.arange(len(routes)), sizes))
        ends = np.array([(route[0], route[-1]) for route in routes])
        link, device = shapely.STRtree(shapely.points(self.devices)).query(lines, "dwithin", self.berth_m)
        faults = np.bincount(link[(ends[link] != device[:, None]).all(axis=1)], minlength=len(routes)).astype(float)
        if sea.lease is not None and self.waters is self.basin.waters:
            faults += ~shapely.covers(sea.lease.buffer(0.01), lines)
        if export.length > 10:
            faults += 20 * (shapely.distance(substring(export, 10, export.length), lines) < 0.5)
        if self.routes.burial.is_free:
            return self.fine_eur * faults
        return self.fine_eur * faults + self.routes.burial.eur(np.split(vertices[stops], np.cumsum(sizes)[:-1]))

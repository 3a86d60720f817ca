"""Networks of straight cables: a star from the park's centre, or one from each substation."""

import math
from dataclasses import dataclass

import numpy as np

from wecfarm.cables.network import Cable, CableBounds, CableLayout, CableNetwork
from wecfarm.settings.base import Amount, Checked, key, like
from wecfarm.settings.cables import Cables
from wecfarm.settings.parts import Devices
from wecfarm.site.park import SPACING_TOLERANCE_M, Park


@dataclass(frozen=True)
class Star(CableLayout):
    """A straight cable from every device to a hub at the park's centroid, and one from there to the nearest landing."""

    def route(self, park: Park, layout: np.ndarray) -> CableNetwork:
        hubs = layout.mean(axis=0, keepdims=True)
        return stars(layout, hubs, np.zeros(len(layout), int), _nearest(park.site.landings, hubs))

    def bounds(self, park: Park) -> CableBounds:
        return CableBounds(star_share=1.0, shore_share=1.0, exact=True)

    def describe(self) -> str:
        return "Cables are straight lines through a hub at the park's centre."


@dataclass(frozen=True)
class Clusters(CableLayout, Checked):
    """Substations placed by k-means, each with a straight cable to shore (Giassi et al. 2020).

    Args:
        devices_per_substation: There is one substation for every so many devices, rounded up.
        shore_distance_m: The length of each cable to shore, in metres. By default they run to the nearest landing.
    """

    devices_per_substation: Devices = like(Cables, "devices_per_substation")
    shore_distance_m: Amount | None = key(None, "the length of each cable to shore", "m")

    def route(self, park: Park, layout: np.ndarray) -> CableNetwork:
        from wecfarm.cables.substations import place_substations

        hubs, hub_of = place_substations(layout, self._substations(len(layout)))
        if self.shore_distance_m is None:
            return stars(layout, hubs, hub_of, _nearest(park.site.landings, hubs))
        return stars(layout, hubs, hub_of, self.shore_distance_m)

    def bounds(self, park: Park) -> CableBounds:
        hubs = self._substations(park.devices)
        # Two devices of one cluster need a spacing of cable between them, so only lone devices go without.
        array_m = (park.devices - hubs) * max(park.spacing_m - SPACING_TOLERANCE_M, 0) / 2
        if self.shore_distance_m is not None:
            return CableBounds(hubs, array_m, export_m=hubs * self.shore_distance_m)
        if hubs == 1:
            return Star().bounds(park)
        # The centroid is a weighted mean of the hubs, and none weighs more than the largest possible cluster.
        one_landing = len(park.site.landings) == 1
        return CableBounds(hubs, array_m, shore_share=park.devices / (park.devices - hubs + 1) if one_landing else 0.0)

    def describe(self) -> str:
        return (
            f"Cables are straight lines to substations, one for every {self.devices_per_substation} devices, "
            "and from each of those to shore."
        )

    def _substations(self, devices: int) -> int:
        return -(-devices // self.devices_per_substation)


def stars(layout: np.ndarray, hubs: np.ndarray, hub_of: np.ndarray, shore: np.ndarray | float) -> CableNetwork:
    """Straight cables from each device's hub to it, and from each hub to its landing, or so many metres along +x."""
    array = _lines(hubs[hub_of], layout)
    if isinstance(shore, np.ndarray):
        export = _lines(hubs, shore)
        export_m = _lengths_m(export)
    else:
        export, export_m = _lines(hubs, hubs + (shore, 0)), [shore] * len(hubs)
    loads = np.bincount(hub_of, minlength=len(hubs)).tolist()
    cables = [Cable("array", path, length_m, 1) for path, length_m in zip(array, _lengths_m(array))]
    cables += [Cable("export", *cable) for cable in zip(export, export_m, loads)]
    return CableNetwork(hubs, hub_of, tuple(cables))


def _lines(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    return np.concatenate([starts[:, None], ends[:, None]], axis=1)


def _lengths_m(lines: np.ndarray) -> list[float]:
    return [math.sqrt(x * x + y * y) for x, y in (lines[:, 1] - lines[:, 0]).tolist()]


def _nearest(landings: np.ndarray, hubs: np.ndarray) -> np.ndarray:
    if len(landings) == len(hubs) == 1:
        return landings
    return landings[np.square(hubs[:, None] - landings).sum(axis=-1).argmin(axis=1)]

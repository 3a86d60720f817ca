"""From a config's keys to what the seabed costs: its layers, and the moorings that lie on it."""

from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from wecfarm.cost.moorings import Catenary
from wecfarm.geo.zones import Zones
from wecfarm.io.layers import read_layer, read_zones
from wecfarm.settings.costs import ElectricalCosts
from wecfarm.settings.on_site import ParkConfig
from wecfarm.site.model import Site


class CostLayers(NamedTuple):
    """Each has the shape (y, x), or is None if the user gave no file."""

    anchor_factor: np.ndarray | None
    burial_eur_per_m: np.ndarray | None


def burial_zones(config: ParkConfig, site: Site) -> Zones | None:
    """The polygons of `layers.burial` between the grid and the landings."""
    ends = np.vstack([site.grid.corners, site.landings])
    return read_zones(config.layers.burial, site.grid, site.crs, "layers.burial", np.array([ends.min(0), ends.max(0)]))


def cost_layers(config: ParkConfig, site: Site, burial: Zones | None = None) -> CostLayers:
    maps = [
        None if layer.path is None else read_layer(layer, site.grid, site.crs, site.wet, key, zones)
        for (key, layer), zones in zip(config.layers.by_key.items(), (None, burial))
    ]
    return CostLayers(*maps)


def catenary_of(config: ParkConfig, anchor_factor: np.ndarray | None = None) -> Catenary | None:
    """None unless the config asks for catenary moorings, of devices that have moorings."""
    keys = asdict(config.mooring)
    if keys.pop("model") != "catenary" or isinstance(config.cost, ElectricalCosts):
        return None
    return Catenary(**keys, eur_per_usd=config.cost.eur_per_usd, anchor_factor=anchor_factor)

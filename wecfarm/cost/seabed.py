"""From a config's keys to what the seabed costs: its layers, and the moorings that lie on it."""

from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from wecfarm.cost.moorings import Catenary
from wecfarm.io.layers import read_layer
from wecfarm.settings.costs import ElectricalCosts
from wecfarm.settings.on_site import ParkConfig
from wecfarm.site.model import Site


class CostLayers(NamedTuple):
    """Each has the shape (y, x), or is None if the user gave no file."""

    anchor_factor: np.ndarray | None
    burial_eur_per_m: np.ndarray | None


def cost_layers(config: ParkConfig, site: Site) -> CostLayers:
    maps = [
        None if layer.path is None else read_layer(layer, site.grid, site.crs, site.wet, key)
        for key, layer in config.layers.by_key.items()
    ]
    return CostLayers(*maps)


def catenary_of(config: ParkConfig, anchor_factor: np.ndarray | None = None) -> Catenary | None:
    """None unless the config asks for catenary moorings, of devices that have moorings."""
    keys = asdict(config.mooring)
    if keys.pop("model") != "catenary" or isinstance(config.cost, ElectricalCosts):
        return None
    return Catenary(**keys, eur_per_usd=config.cost.eur_per_usd, anchor_factor=anchor_factor)

"""Small synthetic sites and problems."""

import json

import numpy as np
import shapely

from wecfarm import Problem
from wecfarm.config.compose import load_config
from wecfarm.config.parts import cable_layout, energy_model
from wecfarm.cost.published import finance_of, terms_of
from wecfarm.geo.crs import WGS84, convert
from wecfarm.geo.grid import Grid
from wecfarm.settings.on_site import SweepConfig
from wecfarm.settings.site import SiteConfig
from wecfarm.site.model import Site

ORIGIN = np.array([500_000.0, 4_800_000.0])
CRS = "EPSG:32630"


def bay(rows=48, columns=60):
    """A shore in the south, and the best waves in the north-east."""
    grid = Grid(ORIGIN[0] + 40.0 * np.arange(columns), ORIGIN[1] + 50.0 * np.arange(rows))
    x, y = np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows))
    peaks = 9 * np.exp(-((x - 0.8) ** 2 + (y - 0.8) ** 2) / 0.02) + 6 * np.exp(
        -((x - 0.2) ** 2 + (y - 0.5) ** 2) / 0.02
    )
    return Site(
        grid,
        50 * y - 3 + 2 * np.sin(9 * x),
        1000 * (10 + peaks),
        CRS,
        ORIGIN[None] + [1000, 0],
        8760.0,
        "Test bay",
        synthetic=True,
    )


def rough_site(rng, rows, columns):
    """Noise, with holes of land and up to three landings anywhere."""
    grid = Grid(np.arange(columns) * rng.uniform(20, 400), np.arange(rows) * rng.uniform(20, 400))
    depth = np.where(rng.random((rows, columns)) < 0.1, np.nan, rng.uniform(10, 60, (rows, columns)))
    landings = rng.uniform(-0.5, 1.5, (rng.integers(1, 4), 2)) * grid.bounds[2:]
    power = 1e4 * (1 + rng.choice([0.02, 0.3, 3]) * rng.random((rows, columns)))
    return Site(grid, depth, power, "local", landings, 8760.0, "Noise", synthetic=True)


def problems_on(site, *overrides):
    """Each scenario's problem on a site that is in memory."""
    config = load_config(SweepConfig, overrides)
    parts = (
        config.park.devices,
        config.device,
        config.constraints,
        energy_model(config, None),
        cable_layout(config, site, None, None),
    )
    base = Problem(site, *parts, finance=finance_of(config.cost))
    return config, {
        name: base.with_park(base.park, costs=terms_of(config.cost, scenario.cable, scenario.mooring))
        for name, scenario in config.scenarios.items()
    }


def site_config(*overrides):
    return load_config(
        SiteConfig, ["bathymetry.path=unset", "waves.path=unset", "landing=[0,0]", "output=site.nc", *overrides]
    )


def write_geojson(path, polygon):
    """`polygon` is in metres from the bay's corner."""
    degrees = shapely.transform(polygon, lambda points: convert(points + ORIGIN, CRS, WGS84))
    path.write_text(json.dumps({"type": "Feature", "properties": {}, "geometry": degrees.__geo_interface__}))
    return path

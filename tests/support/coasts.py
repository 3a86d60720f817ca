"""Small synthetic coasts to screen."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from tests.support.beaches import write_states
from wecfarm.screening.synthetic import area_of, write_coast

SMALL = ["park.devices=4", "screen.keep=2", "spacing_m=200", "annealing.temperatures=20", "synthetic=true"]
ALONE = ["runner=serial", "tracking=none", "report.enabled=false"]
STATES = (2.0, 9, 330, 0.6), (3.5, 12, 315, 0.3), (1.2, 7, 20, 0.1)


def coast_keys(folder, length_km=24, west=-40.0):
    """The keys of a screen of the first `length_km` of the synthetic coast, in three sea states."""
    write_coast(folder, length_km, west)
    west, south, east, north = area_of(length_km, west)
    area = [west, south, (east + 180) % 360 - 180, south + 0.6 * (north - south)]
    waves = [f"waves.path={write_states(folder / 'three.csv', *STATES)}", "waves.extreme_hs_m=10"]
    return [f"bathymetry.path={folder / 'seabed.nc'}", f"area={area}".replace(" ", ""), *waves, *SMALL]


def parks_of(results):
    return results.summary["screen"]["candidates"]


def to_metres(crs):
    return lambda lon_lat: np.column_stack(
        Transformer.from_crs(4326, crs, always_xy=True).transform(*np.asarray(lon_lat).T)
    )


def polygons_in(path, crs):
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in json.loads(Path(path).read_text())["features"]]
    return [shapely.transform(shape.segmentize(0.002), to_metres(crs)) for shape in shapes]


def record(folder):
    """All that a screen finds. Its commands name its own folder."""
    folder = Path(folder).absolute()
    names = "summary.json", "candidates.csv", "candidates.geojson", "tiles.csv", "leaders/1/layouts/project-optimum.csv"
    texts = {name: (folder / name).read_text().replace(str(folder), "") for name in names}
    return texts | {"map": (folder / "lcoe_map.tif").read_bytes()}


def places(path):
    return pd.read_csv(path).set_index("name")[["lon", "lat"]]

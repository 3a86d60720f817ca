"""The coast of a screen that is given no inputs. Every shape, name and figure is invented.

It is written as the files that a user would bring. It lies in the open Atlantic, far from any real coast.
"""

import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from filelock import FileLock

from wecfarm.files import cache_folder, write_file, write_json
from wecfarm.settings.screen import ScreenConfig
from wecfarm.waves.catalogue import merged_climate, similar_states, stand_in_climate

WEST, SOUTH = -40.0, 44.0
LENGTH_KM, WIDTH_KM = 80.0, 45.0
EXTREME_HS_M = 11.0
_KM_A_DEGREE = np.array([111.2 * np.cos(np.radians(SOUTH + 0.2)), 111.2])
_CELL_KM = 0.2
_STATES = 60
# The seabed runs on this far beyond each end of the area.
_BEYOND_KM = 36.0


def with_synthetic_coast(config: ScreenConfig) -> ScreenConfig:
    """Its exclusions, substations and ports stand in for those that the user has not given."""
    folder = cache_folder() / f"synthetic_coast-{hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:16]}"
    with FileLock(cache_folder() / "synthetic-site.lock"):
        if not (folder / "seabed.nc").exists():
            write_coast(folder)
    screen, constraints = config.screen, config.constraints
    ports = None if config.has_port and screen.ports is None else screen.ports or (str(folder / "ports.csv"),)
    return replace(
        config,
        bathymetry=replace(config.bathymetry, path=str(folder / "seabed.nc")),
        waves=replace(
            config.waves, path=(str(folder / "sea_states.csv"),), extreme_hs_m=config.waves.extreme_hs_m or EXTREME_HS_M
        ),
        constraints=replace(constraints, exclusions=constraints.exclusions or (str(folder / "reserves.geojson"),)),
        screen=replace(screen, substations=screen.substations or (str(folder / "substations.csv"),), ports=ports),
        area=config.area or area_of(),
        title=config.title or "Synthetic coast",
        synthetic=True,
    )


def area_of(length_km: float = LENGTH_KM, west: float = WEST) -> tuple[float, float, float, float]:
    """That of `write_coast`, in degrees."""
    width, height = (length_km, WIDTH_KM) / _KM_A_DEGREE
    return west, SOUTH, round(west + float(width), 3), round(SOUTH + float(height), 3)


def write_coast(folder: Path, length_km: float = LENGTH_KM, west: float = WEST) -> None:
    """A shore that runs east from `west`, with the sea to its north. The seabed is written last."""
    folder.mkdir(parents=True, exist_ok=True)

    def degrees(km: np.ndarray) -> np.ndarray:
        return (west, SOUTH) + km / _KM_A_DEGREE

    def write_places(name: str, first_km: float, step_km: float, inland_km: float, **columns: float) -> None:
        east_km = np.arange(first_km, max(length_km, first_km + 1), step_km)
        lon, lat = degrees(np.column_stack([east_km, _shore_km(east_km) - inland_km])).T
        names = [f"Synthetic {name} {number}" for number in range(1, len(lon) + 1)]
        table = pd.DataFrame({"name": names, "lon": (lon + 180) % 360 - 180, "lat": lat, **columns})
        write_file(folder / f"{name}s.csv", table.round(5).to_csv(index=False))

    write_places("substation", 9, 27, 4, voltage_kv=66)
    write_places("port", 15, 55, 0.2)
    reserves = [shapely.box(east, 8, east + 9, 24) for east in np.arange(22, length_km, 80)]
    features = [
        {
            "type": "Feature",
            "properties": {"synthetic": True},
            "geometry": shapely.transform(box, degrees).__geo_interface__,
        }
        for box in reserves
    ]
    write_json(folder / "reserves.geojson", {"type": "FeatureCollection", "features": features})
    seas = stand_in_climate((2.2, 1.0), (10.5, 2.0), 325.0, 18.0)
    seas = merged_climate(seas, similar_states(seas, _STATES))
    states = {"hs_m": seas.hs_m, "tp_s": seas.tp_s, "direction_deg": seas.direction_deg, "weight": seas.weight}
    write_file(folder / "sea_states.csv", pd.DataFrame(states).to_csv(index=False))
    east_km, north_km = np.arange(-_BEYOND_KM, length_km + _BEYOND_KM, _CELL_KM), np.arange(-2, WIDTH_KM + 2, _CELL_KM)
    axes = {"lon": west + east_km / _KM_A_DEGREE[0], "lat": SOUTH + north_km / _KM_A_DEGREE[1]}
    elevation = (("lat", "lon"), -_depth(*np.meshgrid(east_km, north_km)).astype(np.float32), {"positive": "up"})
    seabed = xr.Dataset({"elevation": elevation}, axes, {"title": "Synthetic: an invented seabed. It is no survey."})
    write_file(folder / "seabed.nc", bytes(seabed.to_netcdf(engine="netcdf4")))


def _shore_km(east_km: np.ndarray) -> np.ndarray:
    """Bays and headlands, whose two lengths never repeat together."""
    return 11 + 3.5 * np.sin(east_km / 8.3) + 1.5 * np.sin(east_km / 3.1 + 1)


def _depth(east_km: np.ndarray, north_km: np.ndarray) -> np.ndarray:
    """A shelf of changing width, with an island every 80 km."""
    offshore_km = north_km - _shore_km(east_km)
    slope = 13 + 4 * np.sin(east_km / 13 + 2)
    shelf = np.maximum(22 * np.tanh(offshore_km / 0.9) + slope * offshore_km, -20)
    island = np.exp(-(((east_km % 80 - 55) / 3.5) ** 2) - ((north_km - 25) / 2.5) ** 2)
    return shelf + island * (-200 - shelf)

"""Nested sites against each other, against one solve of a whole coast, and against buoys.

Name any of `areas`, `buoys`, `swan` and `periods` to run only those. `swan` needs swan.exe on the path.
"""

import logging
import shutil
import sys
import tempfile
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator

import wecfarm
from benchmarks.common import DATA
from wecfarm.energy.power_matrix import look_up
from wecfarm.geo.crs import WGS84, convert
from wecfarm.io.power_matrix import read_power_matrix
from wecfarm.io.records.reading import read_record
from wecfarm.settings.inputs import MatrixInput
from wecfarm.settings.parts import Device
from wecfarm.settings.waves import WaveInput
from wecfarm.site.model import Site
from wecfarm.site.series import series_at
from wecfarm.waves.spectrum import deep_water_power, energy_period_ratio

CANTABRIA = [f"bathymetry.path={DATA / 'formats/gebco_2020_cantabria.nc'}"]
CALIFORNIA = [f"bathymetry.path={DATA / 'formats/gebco_2022_san_diego.asc'}", "bathymetry.positive=up"]
HUMBOLDT = [f"bathymetry.path={DATA / 'humboldt/gebco_2023_humboldt.asc'}", "bathymetry.positive=up"]
SANTANDER = [f"bathymetry.path={DATA / 'santander/bathymetry_100m.nc'}", "crs=EPSG:25830"]
BILBAO_BUOY, TORREY_PINES = "waves.point=[-3.05,43.64]", "waves.point=[-117.391,32.933]"
SPACING_M = 200


@dataclass(frozen=True)
class Coast:
    """Each group of `areas` overlaps. An area is its centre's longitude and latitude, and its side in km."""

    keys: list[str]
    areas: list[list[tuple[float, float, float]]]


COASTS = {
    "Cantabria": Coast(
        [*CANTABRIA, f"waves.path={DATA / 'santander/bilbao_offshore_buoy.nc'}"],
        [
            [(-3.85, 43.53, 16), (-3.75, 43.53, 16), (-3.80, 43.52, 10)],
            [(-3.30, 43.46, 16), (-3.20, 43.44, 16), (-3.15, 43.42, 20)],
        ],
    ),
    "Southern California": Coast(
        [*CALIFORNIA, f"waves.path={DATA / 'la_jolla/46225h*.txt.gz'}", TORREY_PINES],
        [
            [(-117.31, 32.89, 14), (-117.33, 32.84, 20), (-117.30, 32.93, 10)],
            [(-117.55, 33.27, 16), (-117.62, 33.33, 20)],
            [(-118.10, 33.62, 16), (-118.18, 33.64, 16)],
        ],
    ),
    "Humboldt": Coast(
        [
            *HUMBOLDT,
            f"waves.path={DATA / 'humboldt/46022/*.txt.gz'}",
            "waves.direction_deg=295",
            "waves.point=[-124.53,40.72]",
        ],
        [
            [(-124.27, 40.83, 20), (-124.31, 40.78, 14), (-124.25, 40.87, 10)],
            [(-124.22, 41.05, 16), (-124.24, 41.12, 16)],
        ],
    ),
}
# The file in coast/pairs, the keys, and the nearshore buoy's longitude and latitude.
BUOYS = {
    "Scripps Nearshore": (
        "torrey_pines_46225_scripps_nearshore_46254",
        [*CALIFORNIA, TORREY_PINES],
        (-117.267, 32.868),
    ),
    "Bilbao coastal": ("bilbao_offshore_bilbao_coastal", [*CANTABRIA, BILBAO_BUOY], (-3.130, 43.397)),
    "Virgen del Mar": ("bilbao_offshore_virgen_del_mar", [*CANTABRIA, BILBAO_BUOY], (-3.880, 43.490)),
    "Virgen del Mar, 100 m survey": ("bilbao_offshore_virgen_del_mar", [*SANTANDER, BILBAO_BUOY], (-3.880, 43.490)),
}
SPECTRA = {"46022": "humboldt/46022/*.txt.gz", "46042": "formats/46042w1996.txt.gz"}


def built(folder: Path, keys: list[str], longitude: float, latitude: float, side_km: float | None) -> Site:
    """A square area, or without a side the whole seabed."""
    keys = [*keys, f"landing=[{longitude},{latitude}]", f"output={folder / 'site.nc'}", "overwrite=true"]
    if side_km is not None:
        half = side_km / 2 / 111.2 / np.array([np.cos(np.radians(latitude)), 1])
        keys.append(f"area={np.ravel([(longitude, latitude) - half, (longitude, latitude) + half]).round(4).tolist()}")
    return Site.open(wecfarm.build_site(keys))


def differences(site: Site, other: Site) -> np.ndarray:
    """The median and the 90th percentile of the relative difference in 30-150 m; (power, 50-year Hs) by those two."""
    points = np.stack(site.grid.mesh()[::-1], axis=-1)
    found = []
    for name in ("power", "extreme_hs"):
        theirs = RegularGridInterpolator((other.grid.y, other.grid.x), getattr(other, name), bounds_error=False)(points)
        shared = np.isfinite(theirs) & (site.depth >= 30) & (site.depth <= 150)
        found.append(np.percentile(np.abs(getattr(site, name)[shared] / theirs[shared] - 1), [50, 90]))
    return 100 * np.array(found)


def areas(folder: Path) -> None:
    print("median / 90th percentile in %, of the worst pair")
    for name, coast in COASTS.items():
        keys = [*coast.keys, f"spacing_m={SPACING_M}"]
        whole = built(folder, keys, *coast.areas[0][0][:2], None)
        for group in coast.areas:
            sites = [built(folder, keys, *area) for area in group]
            pairs = {"each other": combinations(sites, 2), "the whole coast": ((site, whole) for site in sites)}
            for against, compared in pairs.items():
                power, storm = np.max([differences(*pair) for pair in compared], axis=0)
                print(
                    f"{name} at {group[0][:2]}, against {against}: power {power[0]:.1f} / {power[1]:.1f}, "
                    f"50-year Hs {storm[0]:.1f} / {storm[1]:.1f}"
                )


def at_buoy(folder: Path, file: str, keys: list[str], position: tuple[float, float]) -> pd.DataFrame:
    """The pair's rows, with the model's `hs_m` at the nearshore buoy, in the middle of a 14 km area."""
    path = DATA / "coast/pairs" / f"{file}.csv.gz"
    site = built(folder, [*keys, f"waves.path={path}"], *position, 14)
    node = int(site.grid.nearest_nodes(convert(np.array(position), WGS84, site.crs)))
    rows = pd.read_csv(path, parse_dates=["time"], index_col="time").join(series_at(site, node), how="inner")
    return rows.assign(depth_m=site.depth.flat[node])


def skill(hs_m: pd.Series, measured_m: pd.Series) -> str:
    error = hs_m - measured_m
    bias, rms_m = error.mean() / measured_m.mean(), np.sqrt((error**2).mean())
    return f"bias {bias:+.1%}, RMS error {rms_m:.3f} m, correlation {hs_m.corr(measured_m):.3f}"


def buoys(folder: Path) -> None:
    for name, (file, keys, position) in BUOYS.items():
        rows = at_buoy(folder, file, keys, position)
        print(f"{name}: {len(rows):,} hours, {rows.near_hs.mean():.3f} m; the node is {rows.depth_m.mean():.0f} m deep")
        print(f"  wecfarm: {skill(rows.hs_m, rows.near_hs)}")
        print(f"  nearshore equals offshore: {skill(rows.hs, rows.near_hs)}")
        for key in ("waves.measured_spread=false", "waves.nesting=false"):
            print(f"  {key}: {skill(at_buoy(folder, file, [*keys, key], position).hs_m, rows.near_hs)}")


def swan(folder: Path) -> None:
    """SWAN on the nested decks of Santander's twelve states."""
    if (executable := shutil.which("swan.exe")) is None:
        print("swan.exe is not on the path.")
        return
    keys = [*CANTABRIA, BILBAO_BUOY, f"waves.path={DATA / 'santander/swan/states.csv'}", "spacing_m=100"]
    runs = [f"swan.folder={folder / 'runs'}", f"swan.executable={executable}", "runner=serial"]
    ours, theirs = (built(folder, [*keys, "waves.flux=net", *more], -3.84, 43.525, 10) for more in ([], runs))
    deep = ours.depth >= 15
    for name in ("power", "mean_hs"):
        one, other = getattr(ours, name)[deep], getattr(theirs, name)[deep]
        print(f"{name} against SWAN's, at least 15 m deep: {np.sqrt(np.mean((one - other) ** 2)) / other.mean():.1%}")


def periods(folder: Path) -> None:
    """Each spectrum's Hs, Tp and mean periods are written to a table, and read as a user's would be."""
    matrix = read_power_matrix(MatrixInput(path=str(DATA / "formats/rm3_power_matrix_kW.csv")), Device())
    for station, pattern in SPECTRA.items():
        table = pd.concat(_bulk_parameters(path) for path in sorted(DATA.glob(pattern))).dropna()
        true = deep_water_power(table.hs, table.te).mean(), look_up(matrix, table.hs.values, table.te.values).mean()
        for columns in (["tp", "tz"], ["tp", "tm01"], ["tp"], ["tm01"], ["tz"]):
            table[["time", "hs", *columns]].to_csv(folder / "bulk.csv", index=False)
            record = read_record(WaveInput(path=(str(folder / "bulk.csv"),), direction_deg=270, catalogue="whole"))
            hs_m, te_s = record.hs_m, record.tp_s * energy_period_ratio(3.3)
            power, energy = np.nanmean(deep_water_power(hs_m, te_s)), look_up(matrix, hs_m, te_s)[hs_m > 0].mean()
            print(
                f"{station}, {len(table):,} spectra, from {' and '.join(columns)}: "
                f"wave power {power / true[0] - 1:+.1%}, RM3's energy {energy / true[1] - 1:+.1%}"
            )


def _bulk_parameters(path: Path) -> pd.DataFrame:
    rows = pd.read_csv(path, sep=r"\s+", na_values=999)
    rows = rows.filter(regex=r"^0?\.\d+$").dropna()
    hertz = rows.columns.astype(float).to_numpy()
    variance = rows.to_numpy(float) * np.gradient(hertz)
    variance = np.where(variance.sum(axis=1, keepdims=True) > 0, variance, np.nan)
    m_1, m0, m1, m2 = (variance @ hertz**order for order in (-1, 0, 1, 2))
    year = np.datetime64(path.name.partition(".")[0].rstrip("b")[-4:], "h")
    columns = {"hs": 4 * np.sqrt(m0), "te": m_1 / m0, "tm01": m0 / m1, "tz": np.sqrt(m0 / m2)}
    return pd.DataFrame(
        columns | {"tp": 1 / hertz[rows.to_numpy().argmax(axis=1)], "time": year + rows.index.to_numpy()}
    )


if __name__ == "__main__":
    logging.getLogger("wecfarm").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        for part in (areas, buoys, swan, periods):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(Path(scratch))

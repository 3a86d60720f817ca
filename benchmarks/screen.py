"""A screen against `wecfarm site` and `wecfarm sweep study=project`, and how it grows with workers and with the coast.

Name any of `cantabria`, `california` and `length` to run only those.
"""

import json
import os
import shutil
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import xarray as xr

import wecfarm
from benchmarks.coasts import CALIFORNIA, CANTABRIA, TORREY_PINES
from benchmarks.common import DATA, Measured, run_wecfarm
from wecfarm.geo.crs import WGS84, convert
from wecfarm.screening.synthetic import EXTREME_HS_M, area_of, write_coast

SPAIN = [*CANTABRIA, f"waves.path={DATA / 'santander/bilbao_offshore_buoy.nc'}"]
SPAIN_AREA = [-4.4, 43.3, -2.6, 43.7]
RESERVES = f"constraints.exclusions={DATA / 'coast/socal/marine_protected_areas.geojson'}"
AMERICA = [*CALIFORNIA, f"waves.path={DATA / 'la_jolla/46225h*.txt.gz'}", TORREY_PINES, RESERVES]
AMERICA_AREA = [-119.5, 32.345, -117.01, 33.765]
CONNECTED = [f"screen.substations={DATA / 'coast/socal/substations.csv'}", f"screen.ports={DATA / 'coast/ports.csv'}"]
TITLE = "title=Southern California"
TILE_M, SEPARATION_M, ONSHORE_EUR_PER_M = 24_000, 1000, 300
# Only California's cheapest tiles are studied in full, and without the side analyses.
CALIFORNIA_TILES, BRIEF = 4, ["analysis.run=none", "report.enabled=false", "optimum.time_limit_s=1"]
SHORT_KM = 100


def as_key(name: str, values: object) -> str:
    return f"{name}={np.asarray(values).tolist()}".replace(" ", "")


def screened(folder: Path, *keys: str) -> tuple[Measured, pd.DataFrame]:
    """No waves are left in the cache from an earlier run."""
    for stale in (folder / "screen", folder / "cache" / "waves"):
        shutil.rmtree(stale, ignore_errors=True)
    measured = run_wecfarm(folder, "screen", *keys, "output_dir=screen")
    return measured, pd.read_csv(folder / "screen" / "candidates.csv")


def best_of_tiles(folder: Path) -> dict[str, dict]:
    stored = {path.stem: json.loads(path.read_text()).get("result") for path in folder.glob("screen/tasks/tile_*")}
    return {
        key: min(tile["parks"], key=lambda park: park["lcoe"]) for key, tile in stored.items() if tile and tile["parks"]
    }


def shore_in(box: np.ndarray, crs: str) -> np.ndarray:
    """Every second cell of Cantabria's shore in and near a box, straight from GEBCO's file."""
    seabed = xr.load_dataset(DATA / "formats/gebco_2020_cantabria.nc")
    wet = seabed["elevation"].values < 0
    shore = ~wet & np.any([np.roll(wet, step, axis) for step in (-1, 1) for axis in (0, 1)], axis=0)
    points = convert(
        np.stack(np.meshgrid(seabed["lon"], seabed["lat"]), axis=-1)[1:-1, 1:-1][shore[1:-1, 1:-1]], WGS84, crs
    )
    return points[((points > box[0] - 5000) & (points < box[1] + 5000)).all(axis=1)][::2].round()


def full_study(
    folder: Path, keys: list[str], area: list[float], park: dict, box: np.ndarray, neighbours: Sequence[dict] = ()
) -> tuple[float, float]:
    """The LCOE and the processor time of the two commands, on what the screen's area has of a box.

    Of other candidates it knows only `neighbours`. With a substation, it has the park's landing, line and port; else
    any shore.
    """
    crs, outline = park["crs"], shapely.box(*area)
    lease = outline.buffer(0.004, join_style="mitre")
    for other in neighbours:
        lease -= shapely.transform(hull(other).buffer(SEPARATION_M), lambda points: convert(points, crs, WGS84))
    (folder / "area.geojson").write_text(json.dumps(lease.__geo_interface__))
    in_metres = shapely.transform(outline.segmentize(0.02), lambda points: convert(points, WGS84, crs))
    box = np.reshape(in_metres.intersection(shapely.box(*box.ravel())).bounds, (2, 2)).round(-2) + [[-600], [600]]
    landing = shore_in(box, crs) if park["substation"] is None else park["landing"]
    place = [f"crs={crs}", as_key("area", box.ravel()), as_key("landing", landing), "constraints.lease=area.geojson"]
    built = run_wecfarm(folder, "site", *keys, *place, "spacing_m=100", "output=site.nc", "overwrite=true")
    more = []
    if park["substation"] is not None:
        site = wecfarm.Site.open(folder / "site.nc")
        replace(site, onshore_eur=np.array([ONSHORE_EUR_PER_M * park["onshore_m"]])).save(folder / "site.nc", True)
        more = [as_key("cost.port", park["port_at"]), *BRIEF]
    shutil.rmtree(folder / "study", ignore_errors=True)
    studied = run_wecfarm(folder, "sweep", "study=project", "site.path=site.nc", "output_dir=study", *more)
    lcoe = wecfarm.load_results(folder / "study").summary["scenarios"]["project"]["optimum"]["lcoe"]
    return lcoe, built.cpu_s + studied.cpu_s


def hull(park: dict) -> shapely.Geometry:
    return shapely.multipoints(park["layout"]).convex_hull


def leader_against_full_study(folder: Path, keys: list[str], area: list[float], park: dict, cheaper: list[dict]) -> str:
    """A study that reaches into a cheaper leader's sea is repeated without that sea."""
    box = np.array([np.min(park["layout"], axis=0) - 2000, np.max(park["layout"], axis=0) + 2000])
    text = f"{park['lcoe'] / full_study(folder, keys, area, park, box)[0] - 1:+.2%} of a full study there"
    if near := [other for other in cheaper if hull(other).dwithin(shapely.box(*box.ravel()), SEPARATION_M)]:
        lcoe, _ = full_study(folder, keys, area, park, box, near)
        text += f", and {park['lcoe'] / lcoe - 1:+.2%} of one that keeps clear of the cheaper leaders"
    return text


def against_full_studies(folder: Path, keys: list[str], area: list[float], most_tiles: int | None = None) -> float:
    """Of the screen that was run last. Returns the processor time of the tiles' studies."""
    leaders = wecfarm.load_results(folder / "screen").summary["screen"]["candidates"][:5]
    for rank, park in enumerate(leaders, start=1):
        gap = leader_against_full_study(folder, keys, area, park, leaders[: rank - 1])
        print(f"  leader {rank}: {park['lcoe']:.1f}, {gap}", flush=True)
    tiles, studies = best_of_tiles(folder), []
    for key, park in sorted(tiles.items(), key=lambda item: item[1]["lcoe"])[:most_tiles]:
        centre = np.array([1000 * float(km[:-1]) for km in key.split("_")[2:]])
        studies.append(full_study(folder, keys, area, park, centre + [[-TILE_M / 2], [TILE_M / 2]]))
        print(f"  {key}: {studies[-1][0]:.1f}; the quick pass {park['lcoe'] / studies[-1][0] - 1:+.2%}", flush=True)
    lcoe, cpu_s = np.transpose(studies)
    print(f"  the winner: {leaders[0]['lcoe'] / lcoe.min() - 1:+.2%} of the best of {len(lcoe)} of {len(tiles)} tiles")
    return float(cpu_s.sum())


def report(name: str, measured: Measured, table: pd.DataFrame) -> None:
    print(
        f"{name}: {measured.seconds:.0f} s, {measured.cpu_s:.0f} s of processor time, {measured.driver_cpu_s:.0f} s "
        f"of it in the driver; largest process {measured.largest_mb:.0f} MB; {len(table)} candidates from "
        f"{table.lcoe[0]:.1f}",
        flush=True,
    )


def moved_seams(folder: Path, keys: list[str], area: list[float], lcoe: float) -> None:
    """Tiles lie at multiples of half their side, so only another side moves the seams."""
    east = TILE_M / 2 / (111_300 * np.cos(np.radians(area[1])))
    cases = {"the area half a tile further east": [as_key("area", np.add(area, [east, 0, 0, 0]).round(3))]}
    cases["tiles of 19.8 km"] = [as_key("area", area), "screen.tile_km=19.8"]
    for name, changed in cases.items():
        print(f"  {name}: {screened(folder, *keys, *changed, 'screen.keep=4')[1].lcoe[0] / lcoe - 1:+.2%}", flush=True)


def cantabria(folder: Path) -> None:
    keys = [*SPAIN, as_key("area", SPAIN_AREA)]
    one, table = screened(folder, *keys, "runner.workers=1")
    report("Cantabria on one worker", one, table)
    two, table = screened(folder, *keys, "runner.workers=2")
    report("Cantabria on two", two, table)
    print(f"  two workers are {one.seconds / two.seconds:.2f} times as fast as one")
    tiles_s = against_full_studies(folder, SPAIN, SPAIN_AREA)
    print(
        f"  the tiles' studies take {tiles_s:.0f} s of processor time, and the screen {two.cpu_s / tiles_s:.2f} of that"
    )
    moved_seams(folder, SPAIN, SPAIN_AREA, table.lcoe[0])


def california(folder: Path) -> None:
    measured, table = screened(folder, *AMERICA, *CONNECTED, as_key("area", AMERICA_AREA), TITLE)
    report("Southern California", measured, table)
    against_full_studies(folder, AMERICA, AMERICA_AREA, CALIFORNIA_TILES)


def length(folder: Path) -> None:
    """Without leaders, whose work does not grow with the coast."""
    runs = []
    for km in (SHORT_KM, 10 * SHORT_KM):
        write_coast(folder / "coast", km)
        keys = ["bathymetry.path=coast/seabed.nc", "waves.path=coast/sea_states.csv", as_key("area", area_of(km))]
        keys += ["screen.substations=coast/substations.csv", "screen.ports=coast/ports.csv", "synthetic=true"]
        keys += ["constraints.exclusions=coast/reserves.geojson", f"waves.extreme_hs_m={EXTREME_HS_M}", "screen.keep=0"]
        measured, table = screened(folder, *keys)
        report(f"{km:,} km of synthetic coast", measured, table)
        runs.append(measured)
    short, long = runs
    more_km = 9 * SHORT_KM
    driver_s, all_s = (long.driver_cpu_s - short.driver_cpu_s) / more_km, (long.cpu_s - short.cpu_s) / more_km
    print(f"  ten times the coast takes {long.seconds / short.seconds:.1f} times as long")
    print(f"  a further km takes the driver {driver_s:.3f} s and the workers {all_s - driver_s:.2f} s")
    print(f"  so one driver feeds {all_s / driver_s - 1:.0f} workers")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["WECFARM_CACHE"] = str(Path(scratch, "cache"))
        brief = ["runner=serial", "tracking=none", "report.enabled=false", "park.devices=4"]
        run_wecfarm(scratch, "screen", *brief, "area=[-40,44,-39.9,44.3]", "screen.keep=1")  # Kernels compile.
        run_wecfarm(scratch, "sweep", "study=project", *brief, "optimum.time_limit_s=1")
        for part in (cantabria, length, california):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(Path(scratch))

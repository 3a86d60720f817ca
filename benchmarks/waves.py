"""Waves at Santander: the errors against SWAN, and the cost of a site. Add `large` for 813 x 813 nodes."""

import os
import resource
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.io import loadmat

import wecfarm
from benchmarks.common import DATA, run_wecfarm
from wecfarm.site.file import read_site
from wecfarm.site.model import Site
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.propagation import mean_power

SANTANDER = DATA / "santander"
STORMS = {"storm_7m": (7.0, 14.0, 305.0), "storm_11m": (11.0, 17.0, 312.0)}
PLACE = ["crs=EPSG:25830", "landing=[431888,4814779]", "overwrite=true"]
RECORD = [
    f"bathymetry.path={SANTANDER / 'bathymetry_100m.nc'}",
    f"waves.path={SANTANDER / 'bilbao_offshore_buoy.nc'}",
    "area=[427000,4814500,437240,4824740]",
    *PLACE,
]
TWELVE = [f"bathymetry.path={SANTANDER / 'swan/santander.bot'}", f"waves.path={SANTANDER / 'swan/states.csv'}", *PLACE]


def rms(ours: np.ndarray, theirs: np.ndarray, nodes: np.ndarray) -> str:
    nodes = nodes & np.isfinite(theirs)
    return f"{np.sqrt(np.mean((ours[nodes] - theirs[nodes]) ** 2)) / theirs[nodes].mean():.1%}"


def cost(folder: Path, what: str, *arguments: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = run_wecfarm(folder, *arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(
        f"{what}: {run.seconds:.1f} s, {cpu_s:.0f} s of CPU, {run.largest_mb:.0f} MB when sampled; "
        f"the exact peak so far is {after.ru_maxrss / 976.6:.0f} MB",
        flush=True,
    )
    return run.seconds


def costs(folder: Path, spacing_m: float, turns: int) -> None:
    """Sites with and without nesting take turns, each with no solved waves in the cache."""
    site, solved = ("site", *RECORD, "output=whole.nc"), folder / "cache" / "waves"
    matrix = "energy=power_matrix", f"energy.path={DATA / 'formats/rm3_power_matrix_kW.csv'}", "device.diameter_m=20"
    brief = "scenario=cable_depth", "executions=2", "runner=serial", "tracking=none", "analysis.pairwise_q=false"
    sweep = "sweep", "site.path=whole.nc", *matrix, *brief
    for compiling in ((*site, "spacing_m=400"), sweep):
        run_wecfarm(folder, *compiling)
    seconds: dict[bool, list[float]] = {False: [], True: []}
    for nested in turns * [False, True]:
        shutil.rmtree(solved)
        keys = f"spacing_m={spacing_m}", f"waves.nesting={nested}"
        seconds[nested].append(cost(folder, f"site, {' '.join(keys)}", *site, *keys))
    print(f"nesting takes {np.median(seconds[True]) / np.median(seconds[False]):.2f} times as long")
    shutil.rmtree(solved)
    for which in ("first, on a machine that did not build the site", "second"):
        cost(folder, f"power-matrix sweep, the {which}", *sweep)
    cost(folder, "the same, with a second for the proof", *sweep, "optimum.time_limit_s=1")


def storms(site: Site) -> None:
    for name, sea in STORMS.items():
        swan, storm = loadmat(SANTANDER / f"storms/{name}.mat"), Climate((name,), *np.array([*sea, 1.0])[:, None])
        for breaking in (False, True):
            flux, hs_m = mean_power(site.grid, site.depth, storm, Physics(flux="net", breaking=breaking))
            for low, high in ((3, 10), (10, 20), (20, 30), (30, 200)):
                nodes = (site.depth >= low) & (site.depth < high)
                errors = rms(hs_m, swan["Hsig"], nodes), rms(flux, np.hypot(swan["Transp_x"], swan["Transp_y"]), nodes)
                print(f"{name}, breaking={breaking}, {low}-{high} m: Hs {errors[0]}, net flux {errors[1]}")


def optima(folder: Path, flux: str) -> None:
    keys = [*TWELVE, f"waves.flux={flux}", "waves.nesting=false"]  # the boundary that the SWAN runs had
    paths = [
        wecfarm.build_site([*keys, *more, f"output={folder / name}"])
        for name, more in (("ours.nc", []), ("swan.nc", [f"swan.folder={SANTANDER / 'swan'}"]))
    ]
    ours, swan = map(read_site, paths)
    print(f"{flux} flux against SWAN's, at least 15 m deep: {rms(ours.power, swan.power, swan.depth >= 15)}")
    brief = "executions=1", "ga.generations=1", "runner=serial", "tracking=none", "report.enabled=false"
    chosen, best = (
        wecfarm.sweep([f"site.path={path}", f"output_dir={folder / (flux + path.stem)}", *brief]) for path in paths
    )
    for name, scenario in best.summary["scenarios"].items():
        layout = chosen.folder / f"layouts/{name}-optimum.csv"
        lcoe = wecfarm.evaluate(layout, {"site.path": paths[1]})["scenarios"][name]["lcoe"]
        print(f"  {name}: our optimum costs {lcoe / scenario['optimum']['lcoe'] - 1:.2%} more on SWAN's waves")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["WECFARM_CACHE"] = str(Path(scratch) / "cache")
        if "large" in sys.argv:
            costs(Path(scratch), 12.61, turns=1)
        else:
            costs(Path(scratch), 40, turns=3)
            storms(read_site(SANTANDER / "site.nc"))
            for flux in ("omnidirectional", "net"):
                optima(Path(scratch), flux)

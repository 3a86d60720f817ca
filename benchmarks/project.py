"""`study=project` on Santander, built from its raw files, against regular rows and pymoo's GA."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import run_wecfarm, timed
from benchmarks.waves import RECORD
from wecfarm import Annealing, Problem, load_problem
from wecfarm.optimisers.rows import best_rows

PARKS = (10, 25, 50)
POPULATION = 100


def pymoo_layout(problem: Problem, seconds: float) -> np.ndarray:
    """Its real-coded GA on annealing's own compiled objective. It starts from compact feasible parks all over the site,
    a device goes to its nearest allowed node, and the spacing is a constraint.
    """
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem as PymooProblem
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination
    from scipy.spatial import KDTree
    from scipy.spatial.distance import pdist

    park = problem.park
    points, nearest, nodes = park.positions, KDTree(park.positions), np.flatnonzero(park.allowed)

    class Layouts(PymooProblem):
        def _evaluate(self, genes: np.ndarray, out: dict, *args: object, **kwargs: object) -> None:
            chosen = nearest.query(genes.reshape(len(genes), -1, 2))[1]
            out["G"] = np.array([np.maximum(park.spacing_m - 1e-3 - pdist(points[one]), 0).sum() for one in chosen])
            out["F"] = np.full(len(chosen), 1e9)
            out["F"][out["G"] == 0] = problem.objective.lcoe(nodes[chosen[out["G"] == 0]])

    centres = np.random.default_rng(0).choice(points, POPULATION)
    compact = (park.feasible_near(np.tile(centre, (park.devices, 1))) for centre in centres)
    starts = np.array([layout.ravel() for layout in compact if layout is not None])
    low, high = (np.tile(corner, park.devices) for corner in (points.min(axis=0), points.max(axis=0)))
    layouts = Layouts(n_var=2 * park.devices, n_obj=1, n_ieq_constr=1, xl=low, xu=high)
    found = minimize(layouts, GA(POPULATION, sampling=starts), TimeBasedTermination(seconds), seed=0)
    return points[nearest.query(found.X.reshape(-1, 2))[1]]


def sweep(folder: Path, devices: int) -> tuple[list[str], float]:
    """Its keys, and the LCOE that it finds."""
    keys = ["study=project", f"site.path={folder / 'site.nc'}", f"park.devices={devices}"]
    run = run_wecfarm(folder, "sweep", *keys, f"output_dir={devices}")
    scenario = json.loads((folder / f"{devices}/summary.json").read_text())["scenarios"]["project"]
    best, clearances = scenario["optimum"], scenario["constraints"]["clearances"]["cost_percent"]
    print(
        f"{devices} RM3s: {best['lcoe']:.1f} EUR/MWh, {best['gap_percent']:.2f}% over the bound, wake losses "
        f"{best['shadow_loss_percent']:.2f}%, clearances {clearances:.3f}%; the sweep took {run.seconds:.0f} s and "
        f"at most {run.largest_mb:.0f} MB",
        flush=True,
    )
    return keys, best["lcoe"]


def against_peers(keys: list[str], lcoe: float) -> None:
    problem = load_problem(keys)
    Annealing().warm_up(problem)
    seconds, trace = timed(Annealing().run, problem, 0)
    layouts = {
        f"one execution, in {seconds:.1f} s": trace.layout,
        "rows": best_rows(problem, None).layout,
        f"pymoo, in {10 * seconds:.0f} s": pymoo_layout(problem, 10 * seconds),
    }
    for name, layout in layouts.items():
        print(f"{problem.devices} RM3s, {name}: {100 * (problem.evaluate(layout).lcoe / lcoe - 1):+.2f}%", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run_wecfarm(scratch, "site", *RECORD, "output=site.nc")
        run_wecfarm(scratch, "sweep", "study=project", "park.devices=3", "ga.generations=2")  # compiles the kernels
        for keys, lcoe in [sweep(Path(scratch), devices) for devices in PARKS]:
            against_peers(keys, lcoe)

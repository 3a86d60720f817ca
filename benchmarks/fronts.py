"""The evolution strategy against pymoo's NSGA-II, on five tethered devices and the same evaluations.

Every search is scored by the hypervolume of all that it evaluated. Both use the same array models and repair.
"""

import sys
from dataclasses import replace

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize

from benchmarks.common import study
from wecfarm.optimisers.front import hypervolume, non_dominated
from wecfarm.papers.david.arrays import MODELS, NARROWEST_ROWS, WIDEST
from wecfarm.papers.david.problem import TetheredProblem
from wecfarm.papers.david.study import REFERENCE, TetheredSearch
from wecfarm.runner.job import one_thread
from wecfarm.runner.plan import Combination
from wecfarm.settings.searches import Evolution

WORST = np.array(list(REFERENCE.values()))


def nsga2(problem: TetheredProblem, name: str, ga: Evolution, seed: int) -> float:
    model = MODELS[name](problem.study.devices, problem.study.sharing_distance_m)
    rng = np.random.default_rng(seed)
    met = []

    def genome(x: np.ndarray) -> object:
        if name == "linear":
            return model.repaired(
                np.array([1, NARROWEST_ROWS, 0, 0.5]) + x[:4] * (WIDEST - 1, WIDEST - NARROWEST_ROWS, 2 * np.pi, 3)
            )
        if name == "random":
            return model.repaired(model.side * x.reshape(-1, 2) @ [1, 1j], rng)
        return model.repaired((x[1:].reshape(-1, 2) - 0.5) * (2 * model.reach + 1), rng), 2 * np.pi * x[0]

    class Layouts(ElementwiseProblem):
        def _evaluate(self, x: np.ndarray, out: dict, *args: object, **kwargs: object) -> None:
            found = problem.solutions(*model.layout(genome(x)), rng)
            met.append([getattr(found[0], objective) for objective in REFERENCE] if found else 10 * WORST)
            out["F"] = met[-1]

    size = {"linear": 4, "random": 2 * model.devices, "grid": 2 * model.devices + 1}[name]
    minimize(
        Layouts(n_var=size, n_obj=4, xl=0, xu=1), NSGA2(pop_size=ga.population), ("n_gen", ga.generations), seed=seed
    )
    assert len(met) == ga.population * ga.generations
    return hypervolume(np.array(met)[non_dominated(np.array(met))], WORST)


if __name__ == "__main__":
    with one_thread():
        # NSGA-II takes one solution for each layout, so the random settings are off for all.
        main = study("study=tethered_front", "study.random_ptos=0")
        seeds = range(int(sys.argv[1]) if sys.argv[1:] else 2)
        for name in MODELS:
            found = {"NSGA-II": [nsga2(main.problem, name, main.config.ga, seed) for seed in seeds]}
            for label, ga in (("default", main.config.ga), ("paper", replace(main.config.ga, local_share=0))):
                found[label] = [
                    TetheredSearch(main.problem, ga).execute(Combination(name), 0, seed)["hypervolume"]
                    for seed in seeds
                ]
            print(name, {label: np.round(volumes, 4).tolist() for label, volumes in found.items()}, flush=True)

"""The genetic algorithm of Giassi et al.: a chromosome lists the grid nodes that hold a device."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from wecfarm.errors import InputError
from wecfarm.optimisers.base import GeneticAlgorithm, Trace, rank_weights
from wecfarm.optimisers.checkpoint import may_pause, resumed
from wecfarm.papers.giassi.settings import Elite, GridGa
from wecfarm.problem.problem import Problem
from wecfarm.settings.base import Rate, Share, key, like
from wecfarm.settings.searches import Generations, Population

Genes = tuple[int, ...]
INFEASIBLE = (np.inf, 0.0)


@dataclass(frozen=True)
class GridGA(GeneticAlgorithm):
    """The genetic algorithm of Giassi et al. (2020). It suits any problem of two or more devices on few nodes.

    Args:
        mutation_rate: The share of the layouts that have one device moved, as has every copy of another layout.
        selection_rate: The share of each generation that stays and breeds.
        population, generations: The layouts in a generation, and how many generations there are.
        elite: How many of the best layouts never mutate.
    """

    mutation_rate: Rate = key(GridGa.mutation_rates[0], "the share of layouts that have one device moved")
    selection_rate: Share = key(GridGa.selection_rates[0], "the share of a generation that is kept")
    population: Population = like(GridGa, "population")
    generations: Generations = like(GridGa, "generations")
    elite: Elite = like(GridGa, "elite")

    def check(self, problem: Problem) -> None:
        if problem.devices < 2:
            raise InputError("GridGA crosses layouts, so it needs two devices or more. Use MemeticGA.")
        problem.park.packing  # noqa: B018 (raises if they do not fit)

    def run(self, problem: Problem, seed: int) -> Trace:
        park, nodes, rng = problem.park, problem.park.positions, np.random.default_rng(seed)
        keep = max(self.elite, int(self.selection_rate * self.population))
        population: list[Genes] = []
        history: list[tuple[Genes, float, float]] = []
        scored: dict[Genes, tuple[float, float]] = {}
        population, scored, history, rng.bit_generator.state = resumed(
            (population, scored, history, rng.bit_generator.state)
        )

        @lru_cache(maxsize=20 * self.population)
        def score(genes: Genes) -> tuple[float, float]:
            if genes in scored:
                return scored[genes]
            layout = nodes[list(genes)]
            return INFEASIBLE if len(park.too_close(layout)) else problem.score(layout)

        if not population:
            population = [_genes(rng.choice(len(nodes), park.devices, replace=False)) for _ in range(self.population)]
            if min(map(score, population)) == INFEASIBLE:
                population[0] = _genes(np.searchsorted(np.flatnonzero(park.allowed), park.packing))
        for generation in range(len(history), self.generations):
            if generation:
                parents = rng.choice(keep, (self.population - keep, 2), p=rank_weights(keep))
                population[keep:] = [cross(population[mother], population[father], rng) for mother, father in parents]
                for place in range(self.elite, self.population):
                    if rng.random() < self.mutation_rate or population[place] in population[:place]:
                        population[place] = mutate(population[place], len(nodes), rng)
            population.sort(key=score)
            history.append((population[0], *score(population[0])))
            scored = {genes: score(genes) for genes in population}
            may_pause((population, scored, history, rng.bit_generator.state), len(history), self.generations)
        best, lcoe, aep_mwh = zip(*history)
        return Trace(nodes[list(best[-1])], lcoe, aep_mwh, first=nodes[list(best[0])])


def cross(mother: Genes, father: Genes, rng: np.random.Generator) -> Genes:
    """One-point crossover. Where both halves name a node, one of the parents' other nodes fills the gap."""
    point = rng.integers(1, len(mother))
    child = {*mother[:point], *father[point:]}
    spare = sorted({*mother, *father} - child)
    return _genes([*child, *rng.permutation(spare)[: len(mother) - len(child)]])


def mutate(genes: Genes, nodes: int, rng: np.random.Generator) -> Genes:
    free = np.setdiff1d(np.arange(nodes), genes, assume_unique=True)
    return _genes([*np.delete(genes, rng.integers(len(genes))), rng.choice(free)]) if len(free) else genes


def _genes(nodes: np.ndarray | list) -> Genes:
    """Sorted, so that a crossing point cuts the park along a line."""
    return tuple(sorted(map(int, nodes)))
